package linalg

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/filterscope/filterscope/internal/linalg/simd"
)

// form is one of the three products, and which of its operands are transposed.
type form struct {
	name   string
	mul    func(dst Matrix, alpha float64, a, b Matrix, beta float64)
	aT, bT bool
}

var forms = []form{{"Mul", Mul, false, false}, {"MulTN", MulTN, true, false}, {"MulNT", MulNT, false, true}}

func operand(rng *rand.Rand, rows, cols int, transposed bool) (Matrix, mat.Matrix) {
	if transposed {
		m := sample(rng, cols, rows)
		return m, dense(m).T()
	}
	m := sample(rng, rows, cols)
	return m, dense(m)
}

func (f form) check(t *testing.T, rng *rand.Rand, m, k, n int) {
	t.Helper()
	a, left := operand(rng, m, k, f.aT)
	b, right := operand(rng, k, n, f.bT)
	dst, alpha, beta := sample(rng, m, n), 2*rng.Float64()-3, []float64{0, 1, -0.7}[rng.IntN(3)]
	want, old := multiplied(left, right), dense(dst)
	want.Scale(alpha, want)
	old.Scale(beta, old)
	want.Add(want, old)
	if beta == 0 {
		fillPortable(dst.Data, math.NaN())
	}
	f.mul(dst, alpha, a, b, beta)
	checkClose(t, fmt.Sprintf("%s of depth %d, beta %g", f.name, k, beta), dst, want, 1e-14*float64(k))
	checkPadding(t, dst)
}

// largeShapes (rows, depth, cols) reach the copies, the blocking and each kind of split.
var largeShapes = [][3]int{
	{14, 9, 300}, {33, 17, 2050}, {2050, 17, 33}, {23, 2100, 29}, {200, 270, 21}, {5, 1100, 140}, {13, 300, 260},
	{1, 700, 1}, {40, 600, 1}, {1, 40, 600}, {190, 65, 180},
}

func TestProductsMatchGonum(t *testing.T) {
	onEveryPath(t, func(t *testing.T, rng *rand.Rand) {
		for _, f := range forms {
			for m := 1; m <= 14; m++ { // every shape of tile
				for n := 1; n <= 41; n++ {
					f.check(t, rng, m, 1+rng.IntN(20), n)
				}
			}
			for _, shape := range largeShapes {
				f.check(t, rng, shape[0], shape[1], shape[2])
			}
		}
	})
}

func TestStreamedProductsMatchGonum(t *testing.T) {
	const long = streamedElements/20 + 37
	onEveryPath(t, func(t *testing.T, rng *rand.Rand) {
		for _, f := range forms {
			f.check(t, rng, long, 7, 13)
			f.check(t, rng, 7, long, 13)
			f.check(t, rng, 7, 13, long)
		}
	})
}

func TestTransposedOperandWithAPowerOfTwoStride(t *testing.T) {
	onEveryPath(t, func(t *testing.T, rng *rand.Rand) {
		for _, rows := range []int{13, 49, 1024} {
			a, b, dst := New(32, 1024).ColRange(0, rows), sample(rng, 32, 43), sample(rng, rows, 43)
			a.CopyFrom(sample(rng, 32, rows))
			MulTN(dst, 1, a, b, 0)
			checkClose(t, "aᵀ·b", dst, multiplied(dense(a).T(), dense(b)), 1e-13)
			checkPadding(t, dst)
		}
	})
}

func TestGramIsExactlySymmetric(t *testing.T) {
	onEveryPath(t, func(t *testing.T, rng *rand.Rand) {
		for _, shape := range [][2]int{{1, 1}, {2, 100}, {7, 5}, {13, 40}, {20, 100}, {32, 2050}, {230, 30}, {150, 270}, {35, 600}} {
			a, dst := sample(rng, shape[0], shape[1]), sample(rng, shape[0], shape[0])
			fillPortable(dst.Data, math.NaN())
			Gram(dst, 0.5, a)
			want := multiplied(dense(a), dense(a).T())
			want.Scale(0.5, want)
			checkClose(t, "a·aᵀ", dst, want, 1e-14*float64(a.Cols))
			checkClose(t, "the transpose", dst, dense(dst).T(), 0)
			checkPadding(t, dst)
		}
	})
}

func TestTransposeMatchesGonum(t *testing.T) {
	onEveryPath(t, func(t *testing.T, rng *rand.Rand) {
		for _, rows := range []int{1, 3, 4, 5, 11} {
			for _, cols := range []int{1, 3, 4, 7, 8, 64, 65, 131} {
				a, dst := sample(rng, rows, cols), sample(rng, cols, rows)
				Transpose(dst, a)
				checkClose(t, "aᵀ", dst, dense(a).T(), 0)
				checkPadding(t, dst)
			}
		}
	})
}

func TestProductsOfNothing(t *testing.T) {
	dst := AsRow([]float64{2, 4})
	if Mul(dst, 1, New(1, 0), New(0, 2), 0.5); !slices.Equal(dst.Data, []float64{1, 2}) {
		t.Errorf("half of (2, 4) is %v", dst.Data)
	}
	dst.Data[0] = math.NaN()
	if MulNT(dst, 1, New(1, 0), New(2, 0), 0); !slices.Equal(dst.Data, []float64{0, 0}) {
		t.Errorf("an empty sum is %v", dst.Data)
	}
	MulTN(New(0, 3), 1, New(2, 0), New(2, 3), 0)
	Gram(Matrix{}, 1, New(0, 3))
}

func TestProductsRefuseBadOperands(t *testing.T) {
	onEveryPath(t, func(t *testing.T, _ *rand.Rand) {
		short := Matrix{4, 4, 4, make([]float64, 15)}
		for _, f := range forms {
			for i, m := range [][3]Matrix{
				{New(4, 4), New(4, 4), New(3, 5)},
				{short, New(4, 4), New(4, 4)}, {New(4, 4), short, New(4, 4)}, {New(4, 4), New(4, 4), short},
			} {
				if panicOf(func() { f.mul(m[0], 1, m[1], m[2], 0) }) == nil {
					t.Errorf("%s accepted case %d", f.name, i)
				}
			}
		}
	})
}

func panicOf(f func()) (cause any) {
	defer func() { cause = recover() }()
	f()
	return nil
}

func TestProductsDoNotDependOnCoresOrAllocate(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, f := range forms {
		for _, shape := range largeShapes {
			a, _ := operand(rng, shape[0], shape[1], f.aT)
			b, _ := operand(rng, shape[1], shape[2], f.bT)
			alone, shared := New(shape[0], shape[2]), New(shape[0], shape[2])
			// AllocsPerRun runs on one core.
			if n := testing.AllocsPerRun(1, func() { f.mul(alone, 0.3, a, b, 0) }); n != 0 {
				t.Errorf("%s %v: %g allocations", f.name, shape, n)
			}
			if f.mul(shared, 0.3, a, b, 0); !slices.Equal(alone.Data, shared.Data) {
				t.Errorf("%s %v differs between 1 and %d cores", f.name, shape, Workers())
			}
		}
	}
}

func BenchmarkProducts(b *testing.B) {
	rng := rand.New(rand.NewPCG(1, 2))
	for path := range simd.Each {
		for _, f := range forms {
			for _, s := range [][3]int{{100, 32, 2048}, {32, 100, 2048}, {100, 2048, 32}, {1000, 40, 13}, {2048, 32, 100}, {32, 2048, 32}, {13, 100, 40}} {
				left, _ := operand(rng, s[0], s[1], f.aT)
				right, _ := operand(rng, s[1], s[2], f.bT)
				dst, left, right := New(s[0], s[2]), left.Clone(), right.Clone()
				b.Run(fmt.Sprintf("%v/%s/%dx%dx%d", path, f.name, s[0], s[1], s[2]), func(b *testing.B) {
					for b.Loop() {
						f.mul(dst, 1, left, right, 0)
					}
					b.ReportMetric(2*float64(s[0]*s[1]*s[2])*float64(b.N)/float64(b.Elapsed().Nanoseconds()), "GFLOP/s")
				})
			}
		}
	}
}
