"""The kind `termination`: what the government pays if a concession ends early."""
