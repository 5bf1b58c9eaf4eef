//go:build !purego

#include "textflag.h"

DATA lanes<>+0(SB)/8, $0x0706050403020100
DATA lanes<>+8(SB)/8, $0x0f0e0d0c0b0a0908
GLOBL lanes<>(SB), RODATA|NOPTR, $16

// The vector version of gatherPortable in gather.go, sixteen users at a time.
//
// func gatherAVX512(users, aps, places, homes, home *int32, n, subscribers int) int
TEXT ·gatherAVX512(SB), NOSPLIT, $0-64
	MOVQ users+0(FP), DI
	MOVQ aps+8(FP), R8
	MOVQ places+16(FP), SI
	MOVQ homes+24(FP), R11
	MOVQ home+32(FP), R9
	MOVQ n+40(FP), CX
	MOVQ subscribers+48(FP), R10
	VPMOVZXBD    lanes<>(SB), Z0 // the users
	VPBROADCASTD CX, Z1
	VPBROADCASTD R10, Z2
	MOVL         $16, AX
	VPBROADCASTD AX, Z3
	VPTERNLOGD   $0xff, Z4, Z4, Z4 // −1: Uncovered
	XORL         AX, AX            // users read
	XORL         BX, BX            // guests written

loop:
	VPCMPD       $1, Z1, Z0, K1 // user < n
	VMOVDQU32.Z  (SI)(AX*4), K1, Z5
	VPCMPD       $6, Z4, Z5, K1, K1 // covered
	CMPQ         AX, R10
	JGE          guests
	VPCMPD       $1, Z2, Z0, K3     // a subscriber
	VMOVDQU32.Z  (R11)(AX*4), K3, Z6
	VPCMPD       $0, Z6, Z5, K3, K2 // at home
	VMOVDQU32.Z  (R9)(AX*4), K3, Z6
	VPSUBD       Z4, Z6, K2, Z6
	VMOVDQU32    Z6, K3, (R9)(AX*4)
	KANDNW       K1, K2, K1

guests:
	VPCOMPRESSD.Z Z0, K1, Z6
	VPCOMPRESSD.Z Z5, K1, Z7
	VMOVDQU32     Z6, (DI)(BX*4)
	VMOVDQU32     Z7, (R8)(BX*4)
	KMOVW         K1, DX
	POPCNTL       DX, DX
	ADDQ          DX, BX
	VPADDD        Z3, Z0, Z0
	ADDQ          $16, AX
	CMPQ          AX, CX
	JLT           loop
	MOVQ          BX, ret+56(FP)
	VZEROUPPER
	RET
