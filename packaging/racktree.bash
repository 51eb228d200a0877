# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# Completion for racktree. It asks the program for its commands, options and choices.

_racktree_words() {
    local program=$1 command=$2 previous=$3 current=$4
    if [[ -z $command ]]; then
        "$program" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p'
        echo --help --version
    elif [[ $current == -* ]]; then
        "$program" "$command" --help | sed -En 's/^  (-., |    )(--[a-z-]+).*/\2/p'
    elif [[ $previous == -i || $previous == --interface ]]; then
        command ls /sys/class/net
    elif [[ $previous == -?* && $previous != -- ]]; then
        # A wrong choice is answered with the right ones; --help sees to it that nothing runs.
        "$program" "$command" --help "$previous" '?' 2>&1 >/dev/null |
            sed -En 's/.*: expected (([a-z-]+, )*[a-z-]+) or ([a-z-]+)$/\1 \3/p' | tr -d ,
    fi
}

_racktree() {
    local current=$2 previous=$3 command='' words
    ((COMP_CWORD > 1)) && command=${COMP_WORDS[1]}
    [[ $previous == = ]] && previous=${COMP_WORDS[COMP_CWORD - 2]}
    words=$(_racktree_words "${1/#\~/$HOME}" "$command" "$previous" "$current" 2>/dev/null)
    COMPREPLY=()
    local word
    for word in $words; do
        [[ $word == "$current"* ]] && COMPREPLY+=("$word")
    done
    return 0
}

complete -o default -F _racktree racktree
