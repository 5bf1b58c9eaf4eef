//go:build !purego

#include "textflag.h"
#include "go_asm.h"

// The vector version of solvePortable in pack.go. A row is 64 bytes, held in two
// registers, and counts of rows are kept in bytes.
//
//   DI kernel   SI value   R8 sigma   R9 rate   R10 n   R11 j   R12 tail of j   R13 sweeps left
//   Y15 ones    Y14 zeros  Y13 all bits but the sign    Y12 largest move        Y0, Y1 σ of j

#define LOAD(from, a, b) VMOVUPD 0+from, a; VMOVUPD 32+from, b
#define STORE(a, b, to)  VMOVUPD a, 0+to; VMOVUPD b, 32+to

// RESPOND sets Y0, Y1 to clip(value of j − Y2, Y3).
#define RESPOND \
	LOAD(0(SI)(R11*1), Y0, Y1); \
	VSUBPD Y2, Y0, Y0; VSUBPD Y3, Y1, Y1; \
	VMAXPD Y14, Y0, Y0; VMAXPD Y14, Y1, Y1; \
	VMINPD Y15, Y0, Y0; VMINPD Y15, Y1, Y1

// BLEND sets Y6, Y7 to off + σ(on − off).
#define BLEND(off0, off1, on0, on1) \
	VSUBPD off0, on0, Y6; VSUBPD off1, on1, Y7; \
	VMULPD Y0, Y6, Y6; VMULPD Y1, Y7, Y7; \
	VADDPD off0, Y6, Y6; VADDPD off1, Y7, Y7

// RATES sets y to the entries of the table at BX that four values name.
#define RATES(at, x, y) \
	VCVTTSD2SIQ (at)(SI), CX; VCVTTSD2SIQ (at+8)(SI), DX; \
	VCVTTSD2SIQ (at+16)(SI), R11; VCVTTSD2SIQ (at+24)(SI), R12; \
	VMOVSD (BX)(CX*8), x; VMOVHPD (BX)(DX*8), x, x; \
	VMOVSD (BX)(R11*8), X4; VMOVHPD (BX)(R12*8), X4, X4; \
	VINSERTF128 $1, X4, y, y

// func solveAVX2(k *kernel, value, sigma, rate *float64, n int, tol float64) bool
TEXT ·solveAVX2(SB), NOSPLIT, $0-49
	MOVQ k+0(FP), DI
	MOVQ value+8(FP), SI
	MOVQ sigma+16(FP), R8
	MOVQ rate+24(FP), R9
	MOVQ n+32(FP), R10
	SHLQ $6, R10
	VBROADCASTSD tol+40(FP), Y11
	VPCMPEQD Y13, Y13, Y13
	VPSLLQ $54, Y13, Y15
	VPSRLQ $2, Y15, Y15
	VPSRLQ $1, Y13, Y13
	VXORPD Y14, Y14, Y14
	STORE(Y15, Y15, 0(R8))

	// given[c] = rates[base + sure + c]
	// Gather instructions are slower than this on AMD's processors, and on many of Intel's.
	MOVQ kernel_rates(DI), BX
	XORL AX, AX
gather:
	RATES(0, X2, Y2)
	RATES(32, X3, Y3)
	STORE(Y2, Y3, kernel_given(DI)(AX*1))
	ADDQ $8, BX
	ADDQ $64, AX
	CMPQ AX, R10
	JLE  gather

	// Everyone starts from his response to the lowest rate.
	VDIVPD Y2, Y15, Y2
	VDIVPD Y3, Y15, Y3
	MOVQ R10, R11
start:
	RESPOND
	STORE(Y0, Y1, 0(R8)(R11*1))
	SUBQ $64, R11
	JNZ  start

	// The last guest's tail, at row n(n−1)/2, never changes.
	MOVQ  n+32(FP), DX
	DECQ  DX
	IMULQ R10, DX
	SHRQ  $1, DX
	LEAQ  kernel_tails(DI)(DX*1), DX
	XORL  AX, AX
last:
	LOAD(kernel_given+64(DI)(AX*1), Y2, Y3)
	STORE(Y2, Y3, 0(DX)(AX*1))
	ADDQ $64, AX
	CMPQ AX, R10
	JLT  last

	MOVQ $const_maxSweeps, R13
sweep:
	MOVQ DX, R12
	MOVQ R10, R11
	JMP  tailtest
tail:
	LOAD(0(R8)(R11*1), Y0, Y1)
	SUBQ $64, R11
	MOVQ R12, BX
	SUBQ R11, R12
	LOAD(0(BX), Y2, Y3)
	XORL AX, AX
entry:
	LOAD(64(BX)(AX*1), Y4, Y5)
	BLEND(Y2, Y3, Y4, Y5)
	STORE(Y6, Y7, 0(R12)(AX*1))
	VMOVAPD Y4, Y2
	VMOVAPD Y5, Y3
	ADDQ $64, AX
	CMPQ AX, R11
	JLT  entry
tailtest:
	CMPQ R11, $64
	JGT  tail

	STORE(Y15, Y15, kernel_head(DI))
	VXORPD Y12, Y12, Y12
	LOAD(0(R12), Y2, Y3)
guest:
	STORE(Y2, Y3, 0(R9)(R11*1))
	VDIVPD Y2, Y15, Y2
	VDIVPD Y3, Y15, Y3
	RESPOND
	VSUBPD (R8)(R11*1), Y0, Y4
	VSUBPD 32(R8)(R11*1), Y1, Y5
	STORE(Y0, Y1, 0(R8)(R11*1))
	VANDPD Y13, Y4, Y4
	VANDPD Y13, Y5, Y5
	VMAXPD Y4, Y5, Y4
	VMAXPD Y4, Y12, Y12

	// Add this guest to head, and on the way take its product with the next
	// guest's tail or, after the last guest, with given.
	ADDQ    R11, R12
	CMPQ    R11, R10
	LEAQ    kernel_given(DI), BX
	CMOVQEQ BX, R12
	VXORPD  Y2, Y2, Y2
	VXORPD  Y3, Y3, Y3
	VXORPD  Y8, Y8, Y8
	VXORPD  Y9, Y9, Y9
	STORE(Y14, Y14, kernel_head(DI)(R11*1))
	XORL    AX, AX
head:
	LOAD(kernel_head(DI)(AX*1), Y4, Y5)
	BLEND(Y4, Y5, Y8, Y9)
	STORE(Y6, Y7, kernel_head(DI)(AX*1))
	VMULPD (R12)(AX*1), Y6, Y6
	VMULPD 32(R12)(AX*1), Y7, Y7
	VADDPD Y6, Y2, Y2
	VADDPD Y7, Y3, Y3
	VMOVAPD Y4, Y8
	VMOVAPD Y5, Y9
	ADDQ $64, AX
	CMPQ AX, R11
	JLE  head
	ADDQ $64, R11
	CMPQ R11, R10
	JLE  guest

	CMPQ R10, $64
	JEQ  done
	VCMPPD $0x1e, Y11, Y12, Y4 // greater than
	VTESTPD Y4, Y4
	JEQ  done
	DECQ R13
	JNZ  sweep
	VZEROUPPER
	MOVB $0, ret+48(FP)
	RET

done:
	STORE(Y2, Y3, 0(R9))
	VZEROUPPER
	MOVB $1, ret+48(FP)
	RET
