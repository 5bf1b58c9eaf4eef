// The generator of counter.go, for the AVX-512 kernels. A register holds eight
// draws, so sixteen are made in Z0 and Z1, and then parted into their halves.
// Z2 and Z3 are scratch, and Z16 to Z21 belong to these macros.

#define SPREAD(bits, z) MOVQ $bits, AX; VPBROADCASTQ AX, z

// COUNTER_SETUP also leaves 0, 1, … 15 in Z16, and 16 in each lane of Z21.
#define COUNTER_SETUP \
	MOVQ $0x0706050403020100, AX; VMOVQ AX, X0; \
	MOVQ $0x0f0e0d0c0b0a0908, AX; VPINSRQ $1, AX, X0, X0; \
	VPMOVZXBD X0, Z16; \
	SPREAD(0xbf58476d1ce4e5b9, Z17); \
	SPREAD(0x94d049bb133111eb, Z18); \
	VPADDD Z16, Z16, Z19; \
	SPREAD(0x0000000100000001, Z20); \
	VPADDD Z19, Z20, Z20; \
	SPREAD(0x0000001000000010, Z21)

#define SHIFTXOR(by) \
	VPSRLQ $by, Z0, Z2; VPXORQ Z2, Z0, Z0; \
	VPSRLQ $by, Z1, Z3; VPXORQ Z3, Z1, Z1

// MIX is mix, in place.
#define MIX \
	SHIFTXOR(30); VPMULLQ Z17, Z0, Z0; VPMULLQ Z17, Z1, Z1; \
	SHIFTXOR(27); VPMULLQ Z18, Z0, Z0; VPMULLQ Z18, Z1, Z1; \
	SHIFTXOR(31)

// LOWS and HIGHS replace a with those halves of the words in a and b.
#define LOWS(a, b)  VPERMT2D b, Z19, a
#define HIGHS(a, b) VPERMT2D b, Z20, a
