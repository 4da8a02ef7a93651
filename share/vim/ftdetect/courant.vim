autocmd BufNewFile,BufRead *.cfl setfiletype courant
