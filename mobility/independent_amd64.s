//go:build !purego

#include "textflag.h"
#include "go_asm.h"
#include "counter_amd64.h"

// Turning sixteen rows of sixteen takes two passes, in each of which four registers trade parts.

// WORDS turns each 4 × 4 block of the rows at and after an offset in the tile, in place.
#define WORDS(at) \
	VMOVDQU32 (at)(R13), Z0; VMOVDQU32 (at+128)(R13), Z1; \
	VPUNPCKLDQ (at+64)(R13), Z0, Z2; VPUNPCKHDQ (at+64)(R13), Z0, Z3; \
	VPUNPCKLDQ (at+192)(R13), Z1, Z4; VPUNPCKHDQ (at+192)(R13), Z1, Z5; \
	VPUNPCKLQDQ Z4, Z2, Z0; VMOVDQU32 Z0, (at)(R13); \
	VPUNPCKHQDQ Z4, Z2, Z0; VMOVDQU32 Z0, (at+64)(R13); \
	VPUNPCKLQDQ Z5, Z3, Z0; VMOVDQU32 Z0, (at+128)(R13); \
	VPUNPCKHQDQ Z5, Z3, Z0; VMOVDQU32 Z0, (at+192)(R13)

// BLOCKS does the same with the blocks of every fourth row.
#define BLOCKS(at) \
	VMOVDQU32 (at)(R13), Z0; VMOVDQU32 (at+512)(R13), Z1; \
	VSHUFI32X4 $0x88, (at+256)(R13), Z0, Z2; VSHUFI32X4 $0xdd, (at+256)(R13), Z0, Z3; \
	VSHUFI32X4 $0x88, (at+768)(R13), Z1, Z4; VSHUFI32X4 $0xdd, (at+768)(R13), Z1, Z5; \
	VSHUFI32X4 $0x88, Z4, Z2, Z0; VMOVDQU32 Z0, (at)(R13); \
	VSHUFI32X4 $0x88, Z5, Z3, Z0; VMOVDQU32 Z0, (at+256)(R13); \
	VSHUFI32X4 $0xdd, Z4, Z2, Z0; VMOVDQU32 Z0, (at+512)(R13); \
	VSHUFI32X4 $0xdd, Z5, Z3, Z0; VMOVDQU32 Z0, (at+768)(R13)

// The vector version of moveTilePortable in independent.go. It draws one user's sixteen slots at a time, so that
// a short table can be looked up in registers, which is several times as fast as gathering from memory.
// After sixteen users it turns their tile, to store it by slot.
//
// func moveAVX512(places *int32, cells *cell, start, size *uint32, users int, seeds *[16]uint64, slots int)
TEXT ·moveAVX512(SB), 0, $1088-56
	MOVQ places+0(FP), DI
	MOVQ cells+8(FP), SI
	MOVQ start+16(FP), R8
	MOVQ size+24(FP), R9
	MOVQ users+32(FP), R10
	MOVQ seeds+40(FP), R11
	LEAQ 63(SP), R13
	ANDQ $-64, R13 // the tile
	COUNTER_SETUP
	SPREAD(0x9e3779b97f4a7c15, Z22) // golden
	SPREAD(0x0000000100000001, Z23)
	VMOVDQU64    (R11), Z24         // seed + user × golden
	VMOVDQU64    64(R11), Z25
	VPBROADCASTD R10, Z26
	XORL         BX, BX             // the user

tile:
	MOVQ    R13, DX
	LEAQ    16(BX), R12
	CMPQ    R12, R10
	CMOVQGT R10, R12

user:
	VMOVDQA64 Z24, Z0
	VMOVDQA64 Z25, Z1
	VPADDQ    Z22, Z24, Z24
	VPADDQ    Z22, Z25, Z25
	MIX

	// The high halves choose the cells, and the low halves are the coins.
	VPBROADCASTD (R9)(BX*4), Z4
	VPSRLQ       $32, Z0, Z2
	VPSRLQ       $32, Z1, Z3
	VPMULUDQ     Z4, Z2, Z2
	VPMULUDQ     Z4, Z3, Z3
	HIGHS(Z2, Z3)
	LOWS(Z0, Z1)
	VPADDD       Z2, Z2, Z3
	VPADDD       Z3, Z2, Z2 // in words
	MOVL         (R8)(BX*4), AX
	LEAQ         (AX)(AX*2), AX
	LEAQ         (SI)(AX*4), AX // his table
	CMPL         (R9)(BX*4), $const_shortTable
	JHI          long

	VMOVDQU32 (AX), Z4
	VMOVDQU32 64(AX), Z5
	VPADDD    Z23, Z2, Z3
	VPERMI2D  Z5, Z4, Z2
	VPCMPUD   $5, Z2, Z0, K3 // coin ≥ cut
	VPADDD    Z23, Z3, K3, Z3
	VPERMT2D  Z5, Z3, Z4

drawn:
	VMOVDQU32 Z4, (DX)
	ADDQ      $64, DX
	INCQ      BX
	CMPQ      BX, R12
	JLT       user

	WORDS(0); WORDS(256); WORDS(512); WORDS(768)
	BLOCKS(0); BLOCKS(64); BLOCKS(128); BLOCKS(192)
	VPCMPD $1, Z26, Z16, K1 // user < users
	VPADDD Z21, Z16, Z16
	MOVQ   R13, DX
	MOVQ   DI, AX
	MOVQ   slots+48(FP), CX

store:
	VMOVDQU32 (DX), Z0
	VMOVDQU32 Z0, K1, (AX)
	ADDQ      $64, DX
	LEAQ      (AX)(R10*4), AX
	DECQ      CX
	JNZ       store

	ADDQ $64, DI
	CMPQ BX, R10
	JLT  tile
	VZEROUPPER
	RET

long:
	KXNORW     K0, K0, K2
	VPXORD     Z5, Z5, Z5
	VPGATHERDD (AX)(Z2*4), K2, Z5
	VPCMPUD    $5, Z5, Z0, K3
	VPADDD     Z23, Z2, K3, Z2
	KXNORW     K0, K0, K2
	VPXORD     Z4, Z4, Z4
	VPGATHERDD 4(AX)(Z2*4), K2, Z4
	JMP        drawn
