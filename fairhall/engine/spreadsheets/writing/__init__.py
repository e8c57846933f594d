"""Files for download: CSV, workbooks, and marked copies of uploads."""
