"""What is known about compounds together: models, pair parameters and reactivity."""
