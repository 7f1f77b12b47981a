"""What a kind is declared with: fields, rules, results, warnings and reports."""
