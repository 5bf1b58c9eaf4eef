// Package stream derives independent random streams from a seed.
//
// A stream is named by the seed, a purpose and any number of indices, never by the
// order in which work happens to run. Its values are the same in every release.
//
//   - To draw from a stream, make a [Source] with [New].
//   - To key a counter-based generator, call [Key].
package stream
