"""From the bytes of a text file or workbook to a table of cells."""
