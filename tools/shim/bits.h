/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The kernel's integer types, bit operations and bitmaps. Part of kernel.h. */

#ifndef SHIM_BITS_H
#define SHIM_BITS_H

typedef __u8 u8;
typedef __s8 s8;
typedef __u16 u16;
typedef __s16 s16;
typedef __u32 u32;
typedef __s32 s32;
typedef __u64 u64;
typedef __s64 s64;

#define BITS_PER_BYTE			8
#define BITS_PER_LONG			(8 * __SIZEOF_LONG__)
#define BITS_TO_LONGS(bits)		(((bits) + BITS_PER_LONG - 1) / BITS_PER_LONG)
#define DECLARE_BITMAP(name, bits)	unsigned long name[BITS_TO_LONGS(bits)]
#define BIT(n)				(1UL << (n))
#define BIT_ULL(n)			(1ULL << (n))
#define GENMASK(high, low)		(~0UL << (low) & ~0UL >> (BITS_PER_LONG - 1 - (high)))
#define GENMASK_ULL(high, low)		(~0ULL << (low) & ~0ULL >> (63 - (high)))

/* NOLINTBEGIN(bugprone-reserved-identifier): the names are the kernel's. */
#define hweight8(word)			hweight32((u8)(word))
#define hweight32(word)			((unsigned int)__builtin_popcount(word))
#define __ffs(word)			((unsigned long)__builtin_ctzl(word))
#define __fls(word)			(BITS_PER_LONG - 1UL - __builtin_clzl(word))
#define ilog2(word)			((int)__fls(word))

#define __set_bit(bit, map)		__assign_bit(bit, map, true)
#define __clear_bit(bit, map)		__assign_bit(bit, map, false)
#define bitmap_set(map, first, count)	shim_assign_bits(map, first, count, true)
#define bitmap_clear(map, first, count)	shim_assign_bits(map, first, count, false)

#define shim_for_each_bit(bit, map, size, value) \
	for (unsigned long shim_at = 0; \
	     shim_seek_bit(map, size, &shim_at, value) && ((bit) = shim_at, true); shim_at++)
#define for_each_set_bit(bit, map, size)	shim_for_each_bit(bit, map, size, true)
#define for_each_clear_bit(bit, map, size)	shim_for_each_bit(bit, map, size, false)

static inline bool test_bit(unsigned long bit, const unsigned long *map)
{
	return map[bit / BITS_PER_LONG] & BIT(bit % BITS_PER_LONG);
}

static inline void __assign_bit(unsigned long bit, unsigned long *map, bool value)
{
	if (test_bit(bit, map) != value)
		map[bit / BITS_PER_LONG] ^= BIT(bit % BITS_PER_LONG);
}

static inline bool __test_and_clear_bit(unsigned long bit, unsigned long *map)
{
	bool was = test_bit(bit, map);

	__clear_bit(bit, map);
	return was;
}

/* NOLINTEND(bugprone-reserved-identifier) */

static inline void shim_assign_bits(unsigned long *map, unsigned long first, unsigned long count,
				    bool value)
{
	while (count--)
		__assign_bit(first + count, map, value);
}

static inline bool shim_seek_bit(const unsigned long *map, unsigned long size, unsigned long *bit,
				 bool value)
{
	while (*bit < size && test_bit(*bit, map) != value)
		++*bit;
	return *bit < size;
}

static inline unsigned long find_next_bit(const unsigned long *map, unsigned long size,
					  unsigned long bit)
{
	return shim_seek_bit(map, size, &bit, true) ? bit : size;
}

/* The place of the set bit that has @n others below it. */
static inline unsigned long fns(unsigned long word, unsigned int n)
{
	while (word && n--)
		word &= word - 1;
	return word ? __ffs(word) : BITS_PER_LONG;
}

static inline s32 sign_extend32(u32 value, int sign_bit)
{
	u32 sign = 1U << sign_bit;

	return (s32)(value & sign ? value | -sign : value & (sign - 1));
}

#endif /* SHIM_BITS_H */
