//go:build !purego

#include "textflag.h"

DATA lanes<>+0(SB)/8, $0x0706050403020100
DATA lanes<>+8(SB)/8, $0x0f0e0d0c0b0a0908
GLOBL lanes<>(SB), RODATA|NOPTR, $16

#define SPREAD(bits, z) MOVQ $bits, AX; VPBROADCASTQ AX, z

// SHIFTXOR is z ^= z >> by, in Z0 and Z1.
#define SHIFTXOR(by) \
	VPSRLQ $by, Z0, Z2; VPXORQ Z2, Z0, Z0; \
	VPSRLQ $by, Z1, Z3; VPXORQ Z3, Z1, Z1

// The vector version of moveTilePortable in independent.go, sixteen users at a time.
// A register holds only eight draws, so even users are in Z0 and odd ones in Z1.
//
// func moveAVX512(places *int32, cells *cell, start, size *uint32, users int, seeds *uint64, slots int)
TEXT ·moveAVX512(SB), NOSPLIT, $0-56
	MOVQ places+0(FP), DI
	MOVQ cells+8(FP), SI
	MOVQ start+16(FP), R8
	MOVQ size+24(FP), R9
	MOVQ users+32(FP), R10
	MOVQ seeds+40(FP), R11
	MOVQ slots+48(FP), R12
	SPREAD(0x9e3779b97f4a7c15, Z16) // golden
	SPREAD(0xbf58476d1ce4e5b9, Z17)
	SPREAD(0x94d049bb133111eb, Z18)
	SPREAD(0x0000001000000010, Z19) // 16
	VPTERNLOGD   $0xff, Z20, Z20, Z20 // −1
	VPBROADCASTD R10, Z21
	VPMOVZXBD    lanes<>(SB), Z22   // the users
	MOVL         $0x5555, AX
	KMOVW        AX, K6             // even lanes
	KNOTW        K6, K7             // odd lanes
	XORL         BX, BX

users:
	VPCMPD      $1, Z21, Z22, K1    // user < users
	VMOVDQU32.Z (R8)(BX*4), K1, Z23 // start
	VMOVDQU32.Z (R9)(BX*4), K1, Z24 // size, which VPMULUDQ reads for even users
	VPSRLQ      $32, Z24, Z25       // size, for odd users
	VMOVDQA32.Z Z22, K6, Z26
	VPMULLQ     Z16, Z26, Z26       // user × golden, even
	VPADDQ      Z16, Z26, Z27       // odd
	LEAQ        (DI)(BX*4), DX
	XORL        CX, CX

slots:
	VPBROADCASTQ (R11)(CX*8), Z1
	VPADDQ  Z26, Z1, Z0
	VPADDQ  Z27, Z1, Z1
	SHIFTXOR(30)
	VPMULLQ Z17, Z0, Z0
	VPMULLQ Z17, Z1, Z1
	SHIFTXOR(27)
	VPMULLQ Z18, Z0, Z0
	VPMULLQ Z18, Z1, Z1
	SHIFTXOR(31)

	// The high halves choose the cells, and the low halves are the coins.
	VPSHUFD  $0xb1, Z0, Z2
	VPSHUFD  $0xb1, Z1, Z3
	VPMULUDQ Z24, Z2, Z2
	VPMULUDQ Z25, Z3, Z3
	VPSHUFD  $0xb1, Z2, K6, Z3
	VPSHUFD  $0xb1, Z1, K7, Z0
	VPADDD   Z23, Z3, Z3
	VPADDD   Z3, Z3, Z2
	VPADDD   Z2, Z3, Z3 // in words

	KXNORW     K0, K0, K2
	VPXORD     Z4, Z4, Z4
	VPGATHERDD (SI)(Z3*4), K2, Z4
	VPCMPUD    $5, Z4, Z0, K3 // coin ≥ cut
	VPSUBD     Z20, Z3, K3, Z3
	KXNORW     K0, K0, K2
	VPXORD     Z5, Z5, Z5
	VPGATHERDD 4(SI)(Z3*4), K2, Z5
	VMOVDQU32  Z5, K1, (DX)

	LEAQ (DX)(R10*4), DX
	INCQ CX
	CMPQ CX, R12
	JLT  slots

	VPADDD Z19, Z22, Z22
	ADDQ   $16, BX
	CMPQ   BX, R10
	JLT    users
	VZEROUPPER
	RET
