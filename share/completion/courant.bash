# shellcheck shell=bash
# Completes courant's command line in bash.
_courant() {
  local here word words=() current=$2
  here=$(dirname "$(realpath "${BASH_SOURCE[0]}")")
  # bash makes three words of --scheme=NAME.
  for word in "${COMP_WORDS[@]:0:COMP_CWORD}"; do
    [[ $word == = ]] || words+=("$word")
  done

  COMPREPLY=()
  while IFS= read -r word; do
    case $word in
    :files) mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen -f -- "$current") ;;
    :folders) mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen -d -- "$current") ;;
    "$current"*) COMPREPLY+=("$word") ;;
    esac
    [[ $word != :* ]] || compopt -o filenames 2>/dev/null
  done < <("$here/../../courant/candidates" "${words[@]}" "$current")
  return 0
}
complete -F _courant courant
