"""What designs do in each hour, and what they cost."""
