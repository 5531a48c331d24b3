" Highlighting for irt's .irt files: TypeScript, the directives, and YAML in _yaml_eql.

if exists('b:current_syntax')
  finish
endif

runtime! syntax/typescript.vim

syntax keyword irtDirective desc skip _eql _throws irt insert_file eval_file irt_at_exit
      \ freeze_time seed_random fake_timers advance_time record_http nextgroup=typescriptFuncCallArg
syntax keyword irtDirective _yaml_eql nextgroup=irtYamlCall,typescriptFuncCallArg
syntax keyword irtPlaceholder _any _match _near _ordered _partial nextgroup=typescriptFuncCallArg
syntax keyword irtHelper stub spy stub_module run_program capture silence collect try_each own_methods method_location method_info
      \ nextgroup=typescriptFuncCallArg
syntax keyword irtVariable _ __ _error binding nextgroup=@afterIdentifier skipwhite
syntax cluster typescriptTopExpression add=irtDirective,irtPlaceholder,irtHelper,irtVariable

" Vim's own YAML rules expect a whole document, so these few stand in for them.
syntax region irtYamlCall contained matchgroup=typescriptParens start=/(\ze\_s*`/ end=/)/
      \ contains=irtYaml
syntax region irtYaml contained start=/`/ skip=/\\./ end=/`/ keepend
      \ contains=irtYamlKey,irtYamlTag,irtYamlConstant,irtYamlQuoted
syntax match irtYamlConstant contained
      \ /[:-] \+\zs\%(true\|false\|null\|-\=\d[0-9.e+-]*\)\ze\s*\%(`\|$\)/
syntax match irtYamlKey contained /\%(^\s*\%(- \+\)*\|`\)\@80<=\w[^:`]*\ze:\%(\s\|$\)/
syntax match irtYamlTag contained /\%(^\|[ `]\)\@1<=[!&*][^ `]\+/
syntax match irtYamlQuoted contained /"\%([^"\\]\|\\.\)*"\|'[^']*'/

highlight default link irtDirective PreProc
highlight default link irtPlaceholder Special
highlight default link irtHelper Function
highlight default link irtVariable Special
highlight default link irtYaml String
highlight default link irtYamlQuoted String
highlight default link irtYamlKey Identifier
highlight default link irtYamlTag Type
highlight default link irtYamlConstant Constant

let b:current_syntax = 'irt'
