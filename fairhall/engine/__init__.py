"""What knows no Django: the mathematics and the spreadsheets. None of it is promised to last."""
