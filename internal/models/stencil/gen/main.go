// Command gen writes the vector kernels of package stencil.
package main

import (
	"fmt"
	"strings"

	"github.com/filterscope/filterscope/internal/linalg/simd/emit"
)

func main() {
	kernel("lorenz63", "dx, dy, dz, x, y, z", "sigma, rho, beta", func(e element) {
		x, y, z := e.get("x"), e.get("y"), e.get("z")
		e.put("dx", mul(e.get("sigma"), sub(y, x)))
		e.put("dz", mulSub(x, y, mul(e.get("beta"), z)))
		e.put("dy", mulSub(x, sub(e.get("rho"), z), y))
	})
	kernel("lorenz96", "dst, twoBehind, behind, here, ahead", "forcing", func(e element) {
		e.put("dst", mulAdd(sub(e.get("ahead"), e.get("twoBehind")), e.get("behind"), sub(e.get("forcing"), e.get("here"))))
	})
	kernel("threePoint", "dst, x, y, z", "a, b, c", func(e element) {
		e.put("dst", mulAdd(e.get("c"), e.get("z"), mulAdd(e.get("b"), e.get("y"), mul(e.get("a"), e.get("x")))))
	})
	kernel("jacobian", "dst, fx, fy, gx, gy", "", func(e element) {
		e.put("dst", mulSub(e.get("fx"), e.get("gy"), mul(e.get("fy"), e.get("gx"))))
	})
	kernel("stage", "next, sum, x, slope", "reach, carry, weight", func(e element) {
		slope := e.get("slope")
		e.put("next", mulAdd(e.get("reach"), slope, e.get("x")))
		e.put("sum", mulAdd(e.get("weight"), slope, mul(e.get("carry"), e.get("sum"))))
	})
	kernel("damping", "squares", "one, dt", func(e element) {
		s := e.get("squares")
		emit.Sqrt(s)
		e.put("squares", into(emit.Div, e.get("one"), mulAdd(e.get("dt"), s, e.get("one"))))
	})
	kernel("scaledSum", "dst, x, y", "a, b, c", func(e element) {
		e.put("dst", mul(e.get("c"), mulAdd(e.get("a"), e.get("x"), mul(e.get("b"), e.get("y")))))
	})
	kernel("product", "dst, x, y", "a, c", func(e element) {
		e.put("dst", mul(e.get("x"), mulAdd(e.get("a"), e.get("y"), e.get("c"))))
	})
	kernel("productSum", "dst, x, y, z", "a, b, c", func(e element) {
		e.put("dst", mulAdd(e.get("x"), mulAdd(e.get("a"), e.get("y"), e.get("c")), mul(e.get("b"), e.get("z"))))
	})
	emit.Generate("stencil")
}

type vector = emit.Register

const lanes = 4

// The registers below constantCount hold constants, and those from used on are free.
var constantCount, used int

func fresh() vector {
	used++
	return emit.Vector(used-1, lanes)
}

func mul(x, y vector) vector { return into(emit.Mul, x, y) }
func sub(x, y vector) vector { return into(emit.Sub, x, y) }

// mulAdd gives x·y + z, and mulSub x·y − z. They use z up, unless it is a constant.
func mulAdd(x, y, z vector) vector { return fused(emit.MulAdd, x, y, z) }
func mulSub(x, y, z vector) vector { return fused(emit.MulLess, x, y, z) }

func fused(operation emit.Operation, x, y, z vector) vector {
	for i := range constantCount {
		if z == emit.Vector(i, lanes) {
			z = fresh()
			emit.Move(emit.Vector(i, lanes), z)
		}
	}
	operation(x, y, z)
	return z
}

func into(operation emit.Operation, x, y vector) vector {
	result := fresh()
	operation(x, y, result)
	return result
}

// element gives a kernel's body its arguments by name, at the loop's index.
type element struct {
	arrays    map[string]emit.Memory
	constants map[string]vector
	offset    int // from the index, in bytes
	lanes     int // that are in memory
}

func (e element) get(name string) vector {
	if constant, ok := e.constants[name]; ok {
		return constant
	}
	v := fresh()
	emit.LoadLanes(e.arrays[name].Offset(e.offset), v, e.lanes)
	return v
}

func (e element) put(name string, v vector) {
	emit.StoreLanes(v, e.arrays[name].Offset(e.offset), e.lanes)
}

// kernel emits a loop over n elements: sixteen at a time, then four, then one, all
// with the same instructions, so that every element is rounded alike.
func kernel(name, arrays, constants string, body func(element)) {
	parameters := fmt.Sprintf("n int, %s *float64", arrays)
	if constants != "" {
		parameters += fmt.Sprintf(", %s float64", constants)
	}
	for _, set := range emit.FourLanes {
		set.Function(name, parameters, "")
		n, index := emit.Argument("n"), emit.Copy(emit.Int(0))
		e := element{arrays: map[string]emit.Memory{}, constants: map[string]vector{}}
		for array := range strings.SplitSeq(arrays, ", ") {
			e.arrays[array] = emit.Indexed(emit.Argument(array), index, emit.FloatBytes)
		}
		used = 0
		for _, constant := range strings.Fields(strings.ReplaceAll(constants, ",", " ")) {
			e.constants[constant] = emit.Broadcast(emit.Slot(constant), fresh())
		}
		constantCount = used
		for _, width := range []int{4 * lanes, lanes, 1} {
			limit, test := emit.Address(emit.At(n, -width)), emit.NewLabel("test")
			emit.Always.Jump(test)
			loop := emit.Here("loop")
			for e.offset, e.lanes = 0, min(width, lanes); e.offset < width*emit.FloatBytes; e.offset += set.Bytes() {
				used = constantCount
				body(e)
			}
			emit.Increase(emit.Int(width), index)
			emit.Place(test)
			emit.Compare(index, limit)
			emit.AtMost.Jump(loop)
		}
		emit.Return()
	}
}
