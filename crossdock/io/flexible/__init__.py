"""What the files of a flexible dock have on top of those of a plain one."""
