// Package paper repeats the experiments of Ma, Gao, Liu and Huang, "Economic Analysis of
// Crowdsourced Wireless Community Networks", IEEE Transactions on Mobile Computing, 2017.
//
//   - Run them all, or some: [Reproduce] with [Settings].
//   - Read each claim beside our analytic and simulated values: [Document], [Claim], [Verdict].
//   - Write the figures and their data: [Document.Store].
//
// The paper leaves some inputs open. Each claim says what was assumed in their place, and none was
// chosen to match a figure. The results are the same for any number of workers.
package paper
