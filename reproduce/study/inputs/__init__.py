"""Readers of users' own files. Each raises `BadInput` with the file, the place and the cause."""
