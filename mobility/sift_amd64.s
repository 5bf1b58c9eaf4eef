//go:build !purego

#include "textflag.h"
#include "counter_amd64.h"

// The vector version of siftPortable in sparse_drawn.go, sixteen users at a time.
//
// func siftAVX512(low *int32, offsets *uint64, limits *uint32, n int, seed uint64) int
TEXT ·siftAVX512(SB), NOSPLIT, $0-48
	MOVQ low+0(FP), DI
	MOVQ offsets+8(FP), SI
	MOVQ limits+16(FP), R8
	MOVQ n+24(FP), CX
	COUNTER_SETUP
	VPBROADCASTQ seed+32(FP), Z4
	VPBROADCASTD CX, Z5
	XORL         AX, AX // users read
	XORL         BX, BX // indices written

loop:
	VPCMPD    $1, Z5, Z16, K1 // index < n
	KSHIFTRW  $8, K1, K2
	VPADDQ.Z  (SI)(AX*8), Z4, K1, Z0
	VPADDQ.Z  64(SI)(AX*8), Z4, K2, Z1
	MIX
	LOWS(Z0, Z1)
	VPCMPUD   $2, (R8)(AX*4), Z0, K1, K1 // coin ≤ limit
	VPCOMPRESSD.Z Z16, K1, Z0
	VMOVDQU32 Z0, (DI)(BX*4)
	KMOVW     K1, DX
	POPCNTL   DX, DX
	ADDQ      DX, BX
	VPADDD    Z21, Z16, Z16
	ADDQ      $16, AX
	CMPQ      AX, CX
	JLT       loop
	MOVQ      BX, ret+40(FP)
	VZEROUPPER
	RET
