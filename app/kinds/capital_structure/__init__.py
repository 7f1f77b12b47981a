"""The best funding of a project."""
