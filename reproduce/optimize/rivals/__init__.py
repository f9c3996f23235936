"""The methods that Okamoto compares with: PSO, and three hybrids of descent and global search."""
