"""Recordings as tables of text.

Cells are parted by commas, semicolons, tabs, bars or spaces. Title rows, blank lines and lines that start
with # or % are skipped. An empty cell, `nan`, `inf`, `NA` or a spreadsheet's error is NaN. A last line with
no newline is dropped if it looks cut short, and always in emgd's own files. Whatever could be misread is
refused with its line: thousands separators, mixed decimal marks, a row of totals, a time that goes
backwards other than to its start, a rate that rises part-way, and labels that change from line to line.

The rate is never guessed. It is the caller's; else that in a header or title, unless a time column in stated
units contradicts it; else fitted to a time column. A jump in time or in a board's counter is filled with
NaN, so that later samples keep their places. Stamps to the millisecond cannot tell 990 Hz from 1000 Hz with
every hundredth row lost.
"""
