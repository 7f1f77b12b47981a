"""Who pays what under a contract, and what that is worth."""
