"""Results arranged as tables: one file for each command that prints one."""
