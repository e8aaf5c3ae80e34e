module maybeset

go 1.19
