//go:build !purego

#include "textflag.h"
#include "go_asm.h"

// The vector version of creditParties in level.go, for up to eight guests. Each part is named after the
// function whose operations it does, in the same order, so that it gives the same bits.

#define NUMBER(i, value) DATA numbers<>+8*i(SB)/8, $value
NUMBER(0, 1.0); NUMBER(1, 0.5); NUMBER(2, 0.25); NUMBER(3, 1.000000001); NUMBER(4, 1e-300); NUMBER(5, 1e-6); NUMBER(6, 1e-150)
NUMBER(7, 0.01); NUMBER(8, 1e300); NUMBER(9, 0.2); NUMBER(10, 0.3333333333333333); NUMBER(11, 0.6931471805599453)
GLOBL numbers<>(SB), RODATA, $96

#define ONE      numbers<>+0(SB)
#define HALF     numbers<>+8(SB)
#define QUARTER  numbers<>+16(SB)
#define OVER_ONE numbers<>+24(SB)
#define TINY     numbers<>+32(SB)
#define SMOOTH   numbers<>+40(SB)
#define MIN_RATE numbers<>+48(SB)
#define LOG_FROM numbers<>+56(SB)
#define LOG_TO   numbers<>+64(SB)
#define FIFTH    numbers<>+72(SB)
#define THIRD    numbers<>+80(SB)
#define LN2      numbers<>+88(SB)

// The offsets in a scene.Demand.
#define FIRST       0
#define SECOND      8
#define MEAN_SQUARE 24

// Throughout, K1 has the lanes that hold a guest, Z31 zeros and Z30 ones. Z0 to Z3 and K2 are the macros' scratch.

// GATHER loads the lanes of a mask, and clears the others.
#define GATHER(from, mask, z) KMOVB mask, K2; VPXORQ z, z, z; VGATHERQPD from, K2, z

// LESS sets z to one of the level's moments, less a × b.
#define LESS(moment, a, b, z) VMULPD a, b, Z0; VBROADCASTSD (level_moments+moment)(SI), z; VSUBPD Z0, z, z

// BESIDE replaces z with rates.beside of it.
#define BESIDE(z) \
	VADDPD Z30, z, z; VMULPD Z28, z, z; \
	VRNDSCALEPD $9, z, Z0; VSUBPD Z0, z, z; VCVTTPD2QQ Z0, Z0; \
	VPCMPUQ $5, Z29, Z0, K1, K2; KORTESTB K2, K2; JNE refuse; \
	GATHER(0(R8)(Z0*8), K1, Z1); GATHER(8(R8)(Z0*8), K1, Z2); \
	VSUBPD Z1, Z2, Z2; VMULPD Z2, z, z; VADDPD Z1, z, z

// LOG_GAIN replaces z with scene.logGain of it, in the lanes of a mask.
#define LOG_GAIN(z, mask) \
	VCMPPD.BCST $0x1e, LOG_FROM, z, mask, K2; VCMPPD.BCST $0x11, LOG_TO, z, K2, K2; \
	KXORB mask, K2, K2; KORTESTB K2, K2; JNE refuse; \
	VADDPD Z30, z, z; VPSLLQ $12, z, Z0; VPSRLQ $(64-const_logBits), Z0, Z0; VPADDQ Z0, Z0, Z0; \
	GATHER(0(R9)(Z0*8), mask, Z1); GATHER(8(R9)(Z0*8), mask, Z2); \
	VGETMANTPD $0, z, Z0; VMULPD Z1, Z0, Z0; VSUBPD Z30, Z0, Z0; \
	VGETEXPPD z, z; VMULPD.BCST LN2, z, z; VADDPD Z2, z, z; \
	VMULPD Z0, Z0, Z1; VMULPD.BCST FIFTH, Z0, Z2; VSUBPD.BCST QUARTER, Z2, Z2; VMULPD Z1, Z2, Z2; \
	VMULPD.BCST THIRD, Z0, Z3; VSUBPD.BCST HALF, Z3, Z3; VADDPD Z3, Z2, Z2; \
	VMULPD Z1, Z2, Z2; VADDPD Z0, Z2, Z2; VADDPD Z2, z, z

// func visitAVX512(t *tile, l *level, guests []party, points []point) bool
TEXT ·visitAVX512(SB), NOSPLIT, $0-65
	MOVQ t+0(FP), DI
	MOVQ l+8(FP), SI
	MOVQ guests_base+16(FP), BX
	MOVQ guests_len+24(FP), CX
	MOVQ points_base+40(FP), R10
	MOVQ points_len+48(FP), R11
	MOVQ tile_rates(DI), R8
	MOVQ tile_logs(DI), R9
	MOVL $1, AX
	SHLL CX, AX
	DECL AX
	KMOVB AX, K1
	VPXORQ       Z31, Z31, Z31
	VBROADCASTSD ONE, Z30
	MOVQ         $(const_tableSteps*const_tableUsers), AX
	VPBROADCASTQ AX, Z29
	MOVQ         $const_tableSteps, AX
	VPBROADCASTQ AX, Z28
	VCVTQQ2PD    Z28, Z28
	VBROADCASTSD level_guests(SI), Z27
	VSUBPD       Z30, Z27, Z27 // the number of others

	MOVQ         $0x0706050403020100, AX
	VMOVQ        AX, X1
	VPMOVZXBQ    X1, Z1
	MOVQ         $party__size, AX
	VPBROADCASTQ AX, Z2
	VPMULUDQ     Z2, Z1, Z1
	GATHER(party_chance(BX)(Z1*1), K1, Z4)
	GATHER((party_demand+FIRST)(BX)(Z1*1), K1, Z5)
	GATHER((party_demand+SECOND)(BX)(Z1*1), K1, Z6)
	GATHER((party_demand+MEAN_SQUARE)(BX)(Z1*1), K1, Z7)
	GATHER(party_yield(BX)(Z1*1), K1, Z25)
	GATHER(party_rho(BX)(Z1*1), K1, Z26)

	// moments.add, to take each guest out.
	VBROADCASTSD OVER_ONE, Z8
	VSUBPD       Z4, Z8, Z8
	VMULPD       Z4, Z8, Z8 // d
	VADDPD       Z4, Z4, Z9
	VSUBPD       Z9, Z30, Z9
	LESS(moments_dTilt, Z8, Z9, Z9)
	LESS(moments_present, Z4, Z30, Z10)
	LESS(moments_Demand+FIRST, Z4, Z5, Z11)
	LESS(moments_Demand+SECOND, Z4, Z6, Z12)
	LESS(moments_Demand+MEAN_SQUARE, Z4, Z7, Z13)
	LESS(moments_dFirst, Z8, Z5, Z5)
	LESS(moments_dSecond, Z8, Z6, Z6)
	LESS(moments_dMeanSquare, Z8, Z7, Z7)
	LESS(moments_dSquare, Z8, Z8, Z14)
	LESS(moments_d, Z8, Z30, Z8)

	// moments.among
	VSUBPD      Z27, Z10, Z15 // surplus
	VMAXPD.BCST TINY, Z8, Z16
	VDIVPD      Z16, Z30, Z16 // perD
	VMULPD      Z16, Z5, Z5   // mover
	VMULPD      Z16, Z7, Z7
	VMULPD      Z5, Z5, Z0
	VSUBPD      Z0, Z7, Z7
	VMAXPD      Z7, Z31, Z7   // spread
	VMULPD      Z16, Z14, Z14
	VMULPD      Z16, Z14, Z14 // overlap
	VMULPD      Z16, Z9, Z9
	VMULPD      Z15, Z14, Z0
	VADDPD      Z0, Z9, Z9
	VMULPD      Z15, Z9, Z9
	VSUBPD      Z9, Z8, Z8
	VMAXPD      Z8, Z31, Z8
	VSUBPD      Z14, Z30, Z14
	VMAXPD.BCST HALF, Z14, Z14
	VDIVPD      Z14, Z8, Z8   // draws
	VSUBPD      Z13, Z12, Z13
	VMAXPD      Z13, Z31, Z13
	VMULPD      Z27, Z13, Z13
	VDIVPD      Z10, Z13, Z13 // memberships
	VMULPD      Z15, Z5, Z0
	VSUBPD      Z0, Z11, Z24  // mean
	VMULPD      Z7, Z8, Z8
	VADDPD      Z13, Z8, Z8
	VADDPD.BCST SMOOTH, Z8, Z0
	VSQRTPD     Z0, Z0
	VDIVPD      Z0, Z8, Z23   // deviation
	VMULPD      Z16, Z6, Z6
	VSUBPD      Z6, Z5, Z6
	VMULPD      Z15, Z6, Z6
	VSUBPD      Z12, Z11, Z11
	VSUBPD      Z6, Z11, Z22  // flicker

	// party.meet
	VMULPD       Z4, Z25, Z25
	VBROADCASTSD level_yield(SI), Z0
	VSUBPD       Z25, Z0, Z25
	VMAXPD       Z25, Z31, Z25
	VMULPD       Z27, Z25, Z25
	VDIVPD       Z10, Z25, Z25
	VMULPD.BCST  level_slope(SI), Z25, Z25
	VADDPD       Z30, Z25, Z25
	VDIVPD       Z25, Z30, Z25 // kept

	VBROADCASTSD (level_shape+shape_lean)(SI), Z21
	VMULPD       Z21, Z21, Z20
	VSUBPD       Z20, Z30, Z19
	VMULPD.BCST  HALF, Z21, Z21    // lean/2
	VMULPD.BCST  QUARTER, Z20, Z20 // lean²/4
	VMULPD.BCST  HALF, Z19, Z19    // (1 − lean²)/2
	VBROADCASTSD tile_price(DI), Z18
	LEAQ         tile_visits(DI), DX

point:
	// Model.rate
	VMULPD.BCST point_z(R10), Z23, Z5
	VADDPD      Z24, Z5, Z4
	VMAXPD      Z4, Z31, Z4
	VMINPD      Z4, Z27, Z4 // mean
	VMULPD.BCST (level_shape+shape_flicker)(SI), Z5, Z5
	VADDPD      Z22, Z5, Z5
	VDIVPD      Z27, Z4, Z0
	VSUBPD      Z0, Z30, Z0
	VMULPD      Z4, Z0, Z0
	VMAXPD      Z5, Z31, Z5
	VMINPD      Z5, Z0, Z5  // variance

	// rates.expected
	VADDPD      Z5, Z5, Z0
	VSUBPD      Z19, Z0, Z0
	VMAXPD      Z0, Z31, Z0
	VADDPD      Z20, Z5, Z6
	VADDPD      Z0, Z6, Z6
	VSQRTPD     Z6, Z6      // reach
	VADDPD      Z21, Z6, Z7 // up
	VSUBPD      Z21, Z6, Z8 // down
	VADDPD      Z7, Z4, Z9
	VSUBPD      Z8, Z4, Z10
	BESIDE(Z4); BESIDE(Z9); BESIDE(Z10)
	VSUBPD      Z4, Z9, Z9
	VSUBPD      Z4, Z10, Z10
	VMULPD      Z8, Z9, Z9
	VMULPD      Z7, Z10, Z10
	VADDPD      Z10, Z9, Z9 // bend
	VMULPD      Z5, Z9, Z9
	VADDPD      Z6, Z6, Z6
	VMULPD      Z7, Z6, Z6
	VMULPD      Z8, Z6, Z6
	VADDPD.BCST TINY, Z6, Z6
	VDIVPD      Z6, Z9, Z9
	VADDPD      Z9, Z4, Z4
	VMAXPD.BCST MIN_RATE, Z4, Z4

	// The outlook.
	VDIVPD      Z4, Z30, Z4
	VSUBPD.BCST level_idle(SI), Z4, Z4
	VMULPD      Z25, Z4, Z4
	VADDPD.BCST level_idle(SI), Z4, Z4
	VMULPD.BCST level_coupling(SI), Z25, Z5
	VADDPD      Z4, Z5, Z5
	VSUBPD.BCST level_coupling(SI), Z5, Z5
	VMAXPD.BCST tile_alone(DI), Z4, Z4 // Idle
	VMAXPD.BCST tile_alone(DI), Z5, Z5 // Busy

	// Outlook.Visit
	VDIVPD    Z5, Z30, Z6
	VMULPD    Z18, Z4, Z7
	VADDPD    Z30, Z5, Z8
	VMULPD    Z18, Z8, Z8
	VCMPPD    $0x1e, Z7, Z26, K1, K3 // ρ > Low
	VCMPPD    $0x1d, Z8, Z26, K3, K4 // and ρ ≥ High
	VSUBPD    Z7, Z8, Z8
	VSUBPD    Z7, Z26, Z7
	VDIVPD.Z  Z8, Z7, K3, Z7
	VMOVAPD   Z30, K4, Z7            // σ
	VCMPPD    $0, Z30, Z7, K4        // σ = 1
	VCMPPD    $0x1e, Z31, Z7, K3
	KANDNB    K3, K4, K3             // 0 < σ < 1
	VSUBPD    Z4, Z5, Z5
	VMULPD    Z7, Z5, Z5
	VADDPD    Z4, Z5, Z5
	VDIVPD    Z5, Z7, Z5
	LOG_GAIN(Z6, K1); LOG_GAIN(Z5, K3)
	VMULPD    Z26, Z6, Z6
	VMOVUPD   Z6, tileVisits_free(DX)
	VMULPD    Z26, Z5, Z5
	VSUBPD    Z5, Z6, Z5
	VMULPD    Z18, Z7, Z0
	VADDPD    Z0, Z5, K3, Z6
	VMOVAPD   Z18, K4, Z6
	VMOVUPD   Z6, tileVisits_cost(DX)
	VMOVUPD   Z7, tileVisits_accessTime(DX)

	ADDQ $tileVisits__size, DX
	ADDQ $point__size, R10
	DECQ R11
	JNZ  point
	VZEROUPPER
	MOVB $1, ret+64(FP)
	RET

refuse:
	VZEROUPPER
	MOVB $0, ret+64(FP)
	RET
