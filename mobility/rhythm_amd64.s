//go:build !purego

#include "textflag.h"
#include "go_asm.h"
#include "counter_amd64.h"

// The vector version of fillPortable in rhythm.go, sixteen users at a time.
//
// func shortlistAVX512(list *int32, q *shortlist) int
TEXT ·shortlistAVX512(SB), NOSPLIT, $0-24
	MOVQ list+0(FP), DI
	MOVQ q+8(FP), DX
	MOVQ shortlist_places(DX), SI
	MOVQ shortlist_places+8(DX), CX
	MOVQ shortlist_homes(DX), R8
	MOVQ shortlist_odds(DX), R9
	COUNTER_SETUP
	SPREAD(0x9e3779b97f4a7c15, Z22) // golden
	MOVQ          shortlist_from(DX), AX
	VPBROADCASTD  AX, Z0
	VPADDD        Z0, Z16, Z16 // the users
	VPMOVZXDQ     Y16, Z4
	VPMULLQ       Z22, Z4, Z4
	VPADDQ.BCST   shortlist_seed(DX), Z4, Z4
	VPSLLQ        $3, Z22, Z22 // what eight users add to that
	VPBROADCASTD  CX, Z5
	VBROADCASTSS  shortlist_scale(DX), Z6
	VPTERNLOGD    $0xff, Z7, Z7, Z7 // Uncovered
	MOVBLZX       shortlist_guests(DX), BX
	DECL          BX
	KMOVW         BX, K4 // all set if the others are wanted
	XORL          BX, BX // users written

loop:
	VMOVDQA64     Z4, Z0
	VPADDQ        Z22, Z4, Z1
	VPADDQ        Z22, Z1, Z4
	MIX
	HIGHS(Z0, Z1)
	VPSRLD        $(32-const_coinBits), Z0, Z0
	VCVTDQ2PS     Z0, Z0
	VPCMPD        $1, Z5, Z16, K1 // user < users
	VMOVDQU32.Z   (SI)(AX*4), K1, Z1
	VPCMPD        $4, Z7, Z1, K1, K2
	VPCMPD        $4, (R8)(AX*4), Z1, K2, K2 // a guest
	KXORW         K4, K2, K2
	VMULPS.Z      (R9)(AX*4), Z6, K1, Z1
	VCMPPS        $2, Z1, Z0, K1, K1 // coin ≤ scale × odds
	KANDW         K2, K1, K1
	VPCOMPRESSD.Z Z16, K1, Z0
	VMOVDQU32     Z0, (DI)(BX*4)
	KMOVW         K1, DX
	POPCNTL       DX, DX
	ADDQ          DX, BX
	VPADDD        Z21, Z16, Z16
	ADDQ          $16, AX
	CMPQ          AX, CX
	JLT           loop
	MOVQ          BX, ret+16(FP)
	VZEROUPPER
	RET
