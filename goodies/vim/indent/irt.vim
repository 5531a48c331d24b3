" A .irt file is TypeScript.
runtime! indent/typescript.vim
