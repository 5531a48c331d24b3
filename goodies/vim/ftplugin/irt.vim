" A .irt file is TypeScript.
runtime! ftplugin/typescript.vim
