" Vim syntax file for the programs that csev analyses; see cse(5).
if exists('b:current_syntax')
  finish
endif
scriptencoding utf-8

syntax keyword cseDeclaration fun pred pure lemma nextgroup=cseName skipwhite
syntax keyword cseDeclaration extern
syntax keyword cseClause      requires ensures fails also invariant decreases
syntax keyword cseGhost       fold unfold apply check ghost
syntax keyword cseStatement   skip return assert assume fail
syntax keyword cseConditional if else
syntax keyword cseRepeat      while
syntax keyword cseOperator    forall exists in
syntax keyword cseOperator    is nextgroup=cseType skipwhite
syntax keyword cseType        Null Bool Int Nat Rat Str List Set Map Val contained nextgroup=cseElement
syntax region  cseElement     start=/(/ end=/)/ contained contains=cseType
syntax keyword cseBoolean     true false
syntax keyword cseConstant    null emp anyheap ret err

" These words may also name variables, so they are matched by what follows them.
syntax match cseInclude /\<\%(model\ze\s\+\%(i[ns]\>\)\@!\h\|import\ze\s*"\)/
syntax match cseClause  /\<\%(under\|exact\)\ze\_s\+\%(requires\|ensures\|fails\)\>/
syntax match cseBuiltIn /\<\%(len\|head\|tail\|update\|repeat\|old\|min\|max\|any\|call\|print\)\ze\s*(/
syntax match cseBuiltIn /\<\%(set\|map\|union\|inter\|minus\|subset\|remove\|keys\|count\|perm\)\ze\s*(/
syntax match cseRepeat  /\<for\ze\s*(\s*\h\w*\s\+in\>/
syntax match cseStatement   /\<\%(break\|continue\)\ze\s*;/
syntax match cseDeclaration /\<const\ze\s\+\h\w*\s*=/
syntax match cseDeclaration /\<struct\ze\s\+\h\w*\s*{/ nextgroup=cseName skipwhite
syntax match cseOperator    /\<\%(new\ze\s\+\h\w*\s*(\|each\ze\s*(\s*#\h\w*\s\+in\>\)/
syntax match cseGhost       /\<by\ze\_s*{/

syntax match cseName     /\h\w*/ contained
syntax match cseLogical  /#\h\w*\|\<_\>/
syntax match cseNumber   /\<\d\+\%(\.\d\+\)\=\>/
syntax match cseOperator /|->\|\*\*\|\\\/\|<\===>\|[↦∗∨]/

syntax match  cseBadEscape /\\./ contained
syntax match  cseEscape    /\\["\\nt]/ contained
syntax region cseString    start=/"/ skip=/\\./ end=/"\|$/ contains=cseEscape,cseBadEscape

syntax keyword cseTodo      TODO FIXME contained
syntax match   cseDirective /csev:\s*ignore\%([ \t,]\+\w\+\)*/ contained
syntax region  cseComment   start=+//+ end=/$/ contains=cseTodo,cseDirective,@Spell
syntax region  cseComment   start=+/\*+ end=+\*/+ contains=cseTodo,cseDirective,@Spell
syntax sync ccomment cseComment

highlight default link cseDeclaration Keyword
highlight default link cseClause      PreProc
highlight default link cseGhost       PreProc
highlight default link cseStatement   Statement
highlight default link cseConditional Conditional
highlight default link cseRepeat      Repeat
highlight default link cseOperator    Operator
highlight default link cseType        Type
highlight default link cseBoolean     Boolean
highlight default link cseConstant    Constant
highlight default link cseInclude     Include
highlight default link cseBuiltIn     Function
highlight default link cseName        Function
highlight default link cseLogical     Identifier
highlight default link cseNumber      Number
highlight default link cseBadEscape   Error
highlight default link cseEscape      SpecialChar
highlight default link cseString      String
highlight default link cseTodo        Todo
highlight default link cseDirective   SpecialComment
highlight default link cseComment     Comment

let b:current_syntax = 'cse'
