"""Durable simulations: the queue, the work on one chunk, and the processes that do it."""
