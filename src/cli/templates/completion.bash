# _banshee_dse_offer TYPED WORDS: adds what can follow TYPED to COMPREPLY.
_banshee_dse_offer() {
    local typed=$1 word words kind
    read -ra words <<<"$2"
    for word in "${words[@]}"; do
        case $word in
        @keys) _banshee_dse_offer "$typed" "${_banshee_dse_words[@keys]}" ;;
        @files | @folders)
            [[ $word == @files ]] && kind=-f || kind=-d
            mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen "$kind" -- "$typed")
            compopt -o filenames 2>/dev/null
            ;;
        "$typed"*) COMPREPLY+=("$word") ;;
        esac
    done
}

# Splits the line itself, since COMP_WORDS breaks at each "=".
_banshee_dse() {
    local line=${COMP_LINE:0:COMP_POINT} words typed before='' entry
    # shellcheck disable=SC2162 # A backslash keeps a space within its word.
    read -a words <<<"${line}_"
    typed=${words[-1]%_}
    typed=${typed#[\'\"]}
    local command=${words[1]} previous=${words[-2]}
    COMPREPLY=()
    if [[ ${#words[@]} == 2 ]]; then
        _banshee_dse_offer "$typed" "${_banshee_dse_words[help]} help --help --version"
        return
    elif [[ $typed == *=* ]]; then
        before=${typed%%=*}= typed=${typed#*=}
        [[ $before == -* ]] && entry="$command ${before%=}" || entry=$before
    elif [[ $typed == -* ]]; then
        entry="$command -"
    elif [[ $previous != - && ${_banshee_dse_words["$command $previous"]+known} ]]; then
        entry="$command $previous"
    else
        entry=$command
    fi
    _banshee_dse_offer "$typed" "${_banshee_dse_words[$entry]-}"

    # Bash replaces only what follows the "=", except within quotes.
    if [[ $COMP_WORDBREAKS != *=* || ${words[-1]} == [\'\"]* ]]; then
        COMPREPLY=("${COMPREPLY[@]/#/$before}")
    fi
    # As a file name, a key would have its "=" escaped.
    if [[ ${#COMPREPLY[@]} == 1 && ${COMPREPLY[0]} == *= ]]; then
        compopt -o nospace +o filenames 2>/dev/null
    fi
    return 0
}

complete -F _banshee_dse banshee-dse
