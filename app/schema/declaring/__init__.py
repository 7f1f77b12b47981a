"""What a kind is declared with: its result, its report and what is stored of it."""
