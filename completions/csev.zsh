#compdef csev

local program=$words[1] context state state_descr line
local -A opt_args
local -a commands options analysis dot native
local programs='*:program:_files -g "*.(cse|c)"'

commands=(
  'verify:prove every specification and lemma'
  'bugs:find bugs, each with an input that was replayed'
  'biabduce:infer under-approximate specifications'
  'run:run main(), or another call, concretely'
  'check:check syntax and names, and no more'
  'models:list the memory models that are compiled in'
  'merge:join the reports of the shards of a run'
  'explain:explain a kind of error, or list the kinds'
  'lower:print the CSE program that C files stand for'
  'lsp:serve an editor over standard input and output'
)
options=(
  '--model=[use this memory model]:model:->models'
  '--format=[format of the report]:format:(text yaml json sarif)'
  '*--report=[write a copy of the report]:file:_files'
  '*--only=[report on this function alone]:function: '
  '--unroll=[bound loops and recursion]:bound: '
  '--timeout=[time for each function]:seconds: '
  {-j+,--jobs=}'[number of workers]:workers: '
  \*{-I+,--import-dir=}'[look here for imports]:folder:_files -/'
  '*--cflag=[compile C with this flag]:flag: '
  {-p+,--database=}'[take C from the compile_commands.json here]:folder:_files -/'
  '--no-cache[neither read nor write the cache]'
  '--cache-dir=[keep the cache here]:folder:_files -/'
  '--color=[colour the text]:when:(auto always never)'
  '--deny-warnings[exit with 1 if there is a warning]'
  {-q,--quiet}'[one line for each error or warning]'
  {-h,--help}'[print help]'
  '--version[print the versions of csev and Z3]'
)
analysis=(
  '--stats[show time, paths and solver calls]'
  '--shard=[do one part of the run]:I/N: '
)
dot=('--dot=[draw the memory of each witness]:folder:_files -/')
native=('--reproducers=[write a C file that shows each bug]:folder:_files -/')

if (( CURRENT == 2 )) && [[ $PREFIX != -* ]]; then
  _describe command commands
  return
fi

case $words[2] in
  verify) options+=($analysis $dot $programs '--trace=[print the states of a function]:function: '
    '--show-lemmas[print the lemmas that were found by induction]') ;;
  bugs) options+=($analysis $dot $native $programs '--latent[also report latent bugs]'
    '--fuel=[share of the usual fuel for each function]:percent: '
    '--baseline=[fail only on new bugs]:report:_files' '*--ignore=[leave out a kind]:kind:->kinds') ;;
  biabduce) options+=($analysis $programs) ;;
  run) options+=($dot $programs '--call=[the call to run]:call: ' '--heap=[the memory]:assertion: '
    '--inputs=[the values that any() gives]:values: '
    '--allocs=[the addresses to allocate]:addresses: ' '--check[check the specification]'
    '--bind=[values of logical variables]:bindings: ') ;;
  check|lower) options+=($programs) ;;
  lsp) options+=('--latent[also report latent bugs]' '*--ignore=[leave out a kind]:kind:->kinds'
    '--stdio[changes nothing]') ;;
  merge) options+=($dot $native '*:report:_files') ;;
  explain) options+=('2:kind:->kinds') ;;
esac

_arguments -S '1:command: ' $options && return
case $state in
  models) compadd -- ${(f)"$($program models --quiet 2> /dev/null)"} ;;
  kinds) compadd -- ${(f)"$($program explain --quiet 2> /dev/null)"} ;;
  *) return 1 ;;
esac
