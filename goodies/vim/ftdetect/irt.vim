autocmd BufNewFile,BufRead *.[iI][rR][tT] setfiletype irt
