"""What runs leave behind: their traces, their scores and the statistics of many."""
