//go:build !purego

#include "textflag.h"
#include "go_asm.h"

// The vector version of respondPortable in solos.go, for n a positive multiple of 4.
//
// func respondAVX2(s *Solos, n int)
TEXT ·respondAVX2(SB), NOSPLIT, $0-16
	MOVQ s+0(FP), AX
	MOVQ n+8(FP), CX
	MOVQ Solos_Stake(AX), SI
	MOVQ Solos_Price(AX), BX
	MOVQ Solos_Rate(AX), DX
	MOVQ Solos_AccessTime(AX), DI
	MOVQ Solos_Paid(AX), R8
	VPCMPEQD Y13, Y13, Y13
	VPSLLQ   $54, Y13, Y15
	VPSRLQ   $2, Y15, Y15  // ones
	VPSRLQ   $1, Y13, Y13  // all bits but the sign
	VXORPD   Y14, Y14, Y14
	XORL     AX, AX

loop:
	VMOVUPD   (SI)(AX*8), Y0
	VANDPD    Y13, Y0, Y1
	VANDPD    (BX)(AX*8), Y13, Y2
	VDIVPD    Y2, Y1, Y1
	VDIVPD    (DX)(AX*8), Y15, Y3
	VSUBPD    Y3, Y1, Y1
	VMAXPD    Y14, Y1, Y1 // this makes 0 of the NaN of ρ = 0 at price 0
	VMINPD    Y15, Y1, Y1
	VBLENDVPD Y0, Y15, Y1, Y2
	VMOVUPD   Y2, (DI)(AX*8)
	VBLENDVPD Y0, Y14, Y1, Y2
	VMULPD    (BX)(AX*8), Y2, Y2
	VMOVUPD   Y2, (R8)(AX*8)
	ADDQ      $4, AX
	CMPQ      AX, CX
	JLT       loop
	VZEROUPPER
	RET
