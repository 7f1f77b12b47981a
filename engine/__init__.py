"""The mathematics: numpy and scipy, with no I/O and no state.

Functions broadcast over a leading scenario axis. Time is the last axis, so a series has shape
(..., periods), and a scalar that varies by scenario has shape (scenarios, 1). A total drops the
time axis. A value that does not exist, such as the IRR of flows with no root, is NaN.
"""
