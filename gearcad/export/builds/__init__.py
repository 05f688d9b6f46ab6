"""The files of one design: which are asked for, what each holds, and the folder that keeps them."""
