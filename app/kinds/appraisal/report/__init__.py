"""What a committee reads about an appraisal: its brief and its full report."""
