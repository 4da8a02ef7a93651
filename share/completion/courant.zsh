#compdef courant
# Completes courant's command line in zsh.
local here=${${functions_source[_courant]}:A:h}
local -a line=("${(@Q)words[1,CURRENT-1]}") found expl
compset -P 1 '--*=' && line+=(${IPREFIX%=})
found=(${(f)"$($here/../../courant/candidates $line "$PREFIX")"})

((${found[(Ie):files]})) && _files
((${found[(Ie):folders]})) && _files -/
_wanted names expl name compadd -- ${found:#:*}
((compstate[nmatches]))
