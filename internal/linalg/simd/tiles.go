package simd

// The shapes of the product kernels, which the generator and its callers share.
// Each tile of sums takes three quarters of the vector registers.

// TileRows is the height of a tile of a·b.
const TileRows = 6

// PanelCols is the width of a tile of a·b.
func (p Path) PanelCols() int {
	if p == AVX512 {
		return 32
	}
	return 8
}

// StripRows is the height of a tile of a·bᵀ.
func (p Path) StripRows() int {
	if p == AVX512 {
		return 6
	}
	return 3
}

// CacheLine is the unit in which memory arrives, in bytes.
const CacheLine = 64

// PrefetchBytes is how much a product kernel asks for in one round of its inner
// loop, which is about what memory delivers in that time.
const PrefetchBytes = 2 * CacheLine

// RowCols is the width of the tile of a product that has a single row.
const RowCols = 48

// Prefetches reports whether the product kernels fetch their next operands.
// Arm's leave that to the processor.
func (p Path) Prefetches() bool { return p == AVX2 || p == AVX512 }

// SolvedRows is the most rows that a kernel substitutes in.
const SolvedRows = 8
