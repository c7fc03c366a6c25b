autocmd BufNewFile,BufRead *.cse setfiletype cse
