# Completion of csev for bash.

_csev() {
  local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}
  local commands='verify bugs biabduce run check models merge explain lower lsp'
  local command='' word words='' files=''
  if [[ $current == = ]]; then # bash splits --option=value in three
    current=''
  elif [[ $previous == = ]]; then
    previous=${COMP_WORDS[COMP_CWORD - 2]}
  fi
  for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
    [[ -z $command && " $commands " == *" $word "* ]] && command=$word
  done

  local options='--model --format --report --only --unroll --timeout -j --jobs -I --import-dir
    --cflag -p --database --no-cache --cache-dir --color -q --quiet -h --help --version
    --deny-warnings'
  case $command in
    verify) options+=' --stats --shard --dot --trace --show-lemmas' ;;
    bugs) options+=' --stats --shard --dot --latent --fuel --baseline --ignore --reproducers' ;;
    biabduce) options+=' --stats --shard' ;;
    run) options+=' --dot --call --heap --allocs --inputs --check --bind' ;;
    lsp) options+=' --latent --ignore --stdio' ;;
    merge) options+=' --dot --reproducers' ;;
  esac

  case $previous in
    --model) words=$("$1" models --quiet 2> /dev/null) ;;
    --format) words='text yaml json sarif' ;;
    --color) words='auto always never' ;;
    --ignore) words=$("$1" explain --quiet 2> /dev/null) ;;
    --report | --baseline) files='*' ;;
    -I | --import-dir | --cache-dir | --dot | --reproducers | -p | --database) files=/ ;;
    --only | --trace | --unroll | --fuel | --timeout | -j | --jobs | --shard) ;;
    --call | --heap | --allocs | --inputs | --bind | --cflag) ;;
    *)
      if [[ $current == -* ]]; then
        words=$options
      elif [[ -z $command ]]; then
        words=$commands
      elif [[ $command == explain ]]; then
        words=$("$1" explain --quiet 2> /dev/null)
      elif [[ $command == merge ]]; then
        files='*'
      elif [[ $command != models && $command != lsp ]]; then
        files='*.cse'
      fi
      ;;
  esac

  if [[ -n $files ]]; then
    compopt -o filenames 2> /dev/null
    mapfile -t COMPREPLY < <(compgen -o plusdirs -f -X "!$files" -- "$current"
      [[ $files == '*.cse' && $command != verify ]] && compgen -f -X '!*.c' -- "$current")
  else
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
  fi
}

complete -F _csev csev
