package smooth

import "github.com/filterscope/filterscope/internal/linalg"

// Recall implements method.Memory.
func (c *Chain) Recall(first int, mean, variance linalg.Matrix) string {
	if mean.Rows == 0 {
		return ""
	}
	c.begin()
	if !variance.Empty() { // the present coordinates are as unknown as the rest
		c.product.SetGram(1, c.Link())
		c.addRest(&c.product, c.Newest())
		c.rest.SetCopy(c.product)
	}
	for i := len(c.Records) - 1; i >= first; i-- {
		kept, row := c.Records[i], i-first
		if i < len(c.Records)-1 {
			c.through(kept, !variance.Empty())
		}
		if row >= mean.Rows {
			continue
		}
		c.revisedMean(mean.Row(row), kept)
		c.bounds.Clip(linalg.AsColumn(mean.Row(row)))
		if !variance.Empty() {
			c.revisedVariance(variance.Row(row), kept)
		}
	}
	return ""
}

// flatten restates every kept time in the present coordinates.
func (c *Chain) flatten() {
	c.begin()
	c.link.SetCopy(c.Link())
	c.rest.SetCopy(c.Newest()[restOf])
	for i := len(c.Records) - 1; i >= 0; i-- {
		kept := c.Records[i]
		if i < len(c.Records)-1 && !kept[linkOf].Empty() {
			c.through(kept, true)
			c.product.SetProduct(1, kept[linkOf], c.link)
			c.link.SetCopy(c.product)
		}
		c.revisedMean(kept[meanOf].Data, kept)
		c.revisedVariance(kept[lostOf].Data, kept)
		c.product.SetProduct(1, kept[rootOf], c.link)
		kept[rootOf].SetCopy(c.product)
		kept[linkOf].Resize(0, 0)
	}
	open(c.Newest())
}

func (c *Chain) begin() { c.shift = append(c.shift[:0], c.Newest()[shiftOf].Data...) }

// through takes shift, and rest if asked, back through a kept time's link.
func (c *Chain) through(kept []linalg.Matrix, withRest bool) {
	link := kept[linkOf]
	if link.Empty() {
		return
	}
	linalg.DotRows(&c.moved, link, c.shift)
	c.shift = linalg.Resized(c.shift, link.Rows)
	linalg.Add(c.shift, c.moved, kept[shiftOf].Data)
	if !withRest {
		return
	}
	if !c.rest.Empty() {
		c.product.SetProduct(1, link, c.rest)
		c.rest.SetProductNT(1, c.product, link)
	}
	c.addRest(&c.rest, kept)
}

func (c *Chain) addRest(sum *linalg.Matrix, kept []linalg.Matrix) {
	switch {
	case sum.Empty():
		sum.SetCopy(kept[restOf])
	case !kept[restOf].Empty():
		linalg.AddScaled(*sum, 1, kept[restOf])
	}
}

func (c *Chain) revisedMean(dst []float64, kept []linalg.Matrix) {
	linalg.DotRows(&c.moved, kept[rootOf], c.shift)
	linalg.Add(dst, kept[meanOf].Data, c.moved)
}

func (c *Chain) revisedVariance(dst []float64, kept []linalg.Matrix) {
	copy(dst, kept[lostOf].Data)
	if c.rest.Empty() {
		return
	}
	c.product.SetProduct(1, kept[rootOf], c.rest)
	for i := range dst {
		dst[i] += max(linalg.Dot(c.product.Row(i), kept[rootOf].Row(i)), 0)
	}
}
