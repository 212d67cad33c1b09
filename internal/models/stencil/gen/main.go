// Command gen writes the AVX2 kernels of package stencil.
package main

import (
	"fmt"
	"strings"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func main() {
	kernel("lorenz63", "dx, dy, dz, x, y, z", "sigma, rho, beta", func(e element) {
		x, y, z := e.get("x"), e.get("y"), e.get("z")
		e.put("dx", mul(e.get("sigma"), sub(y, x)))
		e.put("dy", mulSub(x, sub(e.get("rho"), z), y))
		e.put("dz", mulSub(x, y, mul(e.get("beta"), z)))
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
		build.VSQRTPD(s, s)
		build.VFMADD213PD(e.get("one"), e.get("dt"), s)
		build.VDIVPD(s, e.get("one"), s)
		e.put("squares", s)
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
	build.Generate()
}

type vector = reg.VecVirtual

func mul(x, y vector) vector { return into(build.VMULPD, y, x) }
func sub(x, y vector) vector { return into(build.VSUBPD, y, x) }

// mulAdd gives x·y + z, and mulSub x·y − z.
func mulAdd(x, y, z vector) vector { return fused(build.VFMADD231PD, x, y, z) }
func mulSub(x, y, z vector) vector { return fused(build.VFMSUB231PD, x, y, z) }

func fused(instruction func(...operand.Op), x, y, z vector) vector {
	result := build.YMM()
	build.VMOVAPD(z, result)
	instruction(x, y, result)
	return result
}

func into(instruction func(...operand.Op), y, x vector) vector {
	result := build.YMM()
	instruction(y, x, result)
	return result
}

// element gives a kernel's body its arguments by name, at the loop's index.
type element struct {
	arrays    map[string]operand.Mem
	constants map[string]vector
	scalar    bool // only the lowest lane is in memory
}

func (e element) get(name string) vector {
	if constant, ok := e.constants[name]; ok {
		return constant
	}
	v := build.YMM()
	if e.scalar {
		build.VBROADCASTSD(e.arrays[name], v)
	} else {
		build.VMOVUPD(e.arrays[name], v)
	}
	return v
}

func (e element) put(name string, v vector) {
	if e.scalar {
		build.VMOVSD(v.AsX(), e.arrays[name])
	} else {
		build.VMOVUPD(v, e.arrays[name])
	}
}

// kernel emits a loop over n elements: four at a time, then one at a time with
// the same instructions, so that every element is rounded alike.
func kernel(name, arrays, constants string, body func(element)) {
	signature := fmt.Sprintf("n int, %s *float64", arrays)
	if constants != "" {
		signature += fmt.Sprintf(", %s float64", constants)
	}
	build.TEXT(name, build.NOSPLIT, "func("+signature+")")
	n, index := build.Load(build.Param("n"), build.GP64()), build.GP64()
	e := element{arrays: map[string]operand.Mem{}, constants: map[string]vector{}}
	for array := range strings.SplitSeq(arrays, ", ") {
		e.arrays[array] = operand.Mem{Base: build.Load(build.Param(array), build.GP64()), Index: index, Scale: 8}
	}
	for _, constant := range strings.Fields(strings.ReplaceAll(constants, ",", " ")) {
		place, err := build.Param(constant).Resolve()
		if err != nil {
			panic(err)
		}
		e.constants[constant] = build.YMM()
		build.VBROADCASTSD(place.Addr, e.constants[constant])
	}
	build.XORQ(index, index)
	for _, width := range []int{4, 1} {
		e.scalar = width == 1
		loop, test := fmt.Sprint("loop", width), fmt.Sprint("test", width)
		limit := build.GP64()
		build.LEAQ(operand.Mem{Base: n, Disp: -width}, limit)
		build.JMP(operand.LabelRef(test))
		build.Label(loop)
		body(e)
		build.ADDQ(operand.U8(width), index)
		build.Label(test)
		build.CMPQ(index, limit)
		build.JLE(operand.LabelRef(loop))
	}
	build.VZEROUPPER()
	build.RET()
}
