//go:build !purego

#include "textflag.h"
#include "go_asm.h"

// The vector version of gainsPortable in gain.go, for n a positive multiple of 4.

#define SPREAD(bits, x, y) MOVQ $bits, AX; VMOVQ AX, x; VPBROADCASTQ x, y
#define TERM(i) VBROADCASTSD (8*i)(BX), Y5; VFMADD213PD Y5, Y3, Y4

// func gainsAVX2(gain, rate, sigma *float64, n int, series *[10]float64)
TEXT ·gainsAVX2(SB), NOSPLIT, $0-40
	MOVQ gain+0(FP), DI
	MOVQ rate+8(FP), SI
	MOVQ sigma+16(FP), DX
	MOVQ n+24(FP), CX
	MOVQ series+32(FP), BX
	SPREAD(0x3ff0000000000000, X11, Y11) // 1
	SPREAD(const_sqrtHalfBits, X12, Y12)
	SPREAD(0x4330000000000000, X13, Y13) // 2⁵², whose low bits hold a whole number
	SPREAD(0x3fe62e42fefa39ef, X14, Y14) // ln 2
	XORL AX, AX

loop:
	VMOVUPD     (SI)(AX*8), Y0
	VMOVUPD     (DX)(AX*8), Y1
	VFMADD213PD Y11, Y1, Y0
	VPSUBQ      Y12, Y0, Y1
	VPSRLQ      $52, Y1, Y1
	VPSLLQ      $52, Y1, Y2
	VPSUBQ      Y2, Y0, Y0  // m
	VPOR        Y13, Y1, Y1
	VSUBPD      Y13, Y1, Y1 // e
	VSUBPD      Y11, Y0, Y2
	VADDPD      Y11, Y0, Y0
	VDIVPD      Y0, Y2, Y2  // s
	VMULPD      Y2, Y2, Y3  // z
	VBROADCASTSD (BX), Y4
	TERM(1); TERM(2); TERM(3); TERM(4); TERM(5); TERM(6); TERM(7); TERM(8); TERM(9)
	VMULPD      Y2, Y4, Y4
	VFMADD231PD Y14, Y1, Y4
	VMOVUPD     Y4, (DI)(AX*8)
	ADDQ        $4, AX
	CMPQ        AX, CX
	JLT         loop
	VZEROUPPER
	RET
