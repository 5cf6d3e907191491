"""What one cell or header means: a number, an amount, a range, a unit or a temperature."""
