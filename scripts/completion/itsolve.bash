# shellcheck shell=bash
# Completion of itsolve for bash. Options, methods and parameters come from `itsolve list`.

# Offers the names of a kind, or after a colon the settings of the method, for the last item of a
# list. Sets `done_part` and `choices` of _itsolve.
_itsolve_method() {
    local kind=$1 item=${value##*[,+]}
    if [[ $item == *:* ]]; then
        done_part=${word%"${item##*:}"}
        choices=$("$program" list -q "$kind" "${item%%:*}" 2>/dev/null)
    else
        done_part=${word%"$item"}
        choices=$("$program" list -q "$kind" 2>/dev/null)
    fi
    compopt -o nospace 2>/dev/null
}

# Prints the long name of an option and the form of its value, if it takes one.
_itsolve_option() {
    local name letter form
    while IFS=, read -r name letter form _; do
        if [[ -n $form && ($1 == "--$name" || (-n $letter && $1 == "-$letter")) ]]; then
            echo "$name $form"
        fi
    done < <("$program" list options -f csv 2>/dev/null)
}

_itsolve() {
    local program=${1/#\~\//$HOME/} line=${COMP_LINE:0:COMP_POINT} words
    read -ra words <<<"$line"
    [[ $line == *[[:space:]] ]] && words+=("")
    local word=${words[-1]} option=${words[-2]}
    local value=$word done_part="" choices="" files=false name form choice
    if [[ $word == --*=* ]]; then
        option=${word%%=*} value=${word#*=} done_part=${word%%=*}=
    fi
    read -r name form <<<"$(_itsolve_option "$option")"

    case $name in
    accelerator | preconditioner | order | scale) _itsolve_method "$name" ;;
    then | plus) _itsolve_method preconditioner ;;
    inner) _itsolve_method accelerator ;;
    method)
        if [[ ${value##*,} == *+* ]]; then
            _itsolve_method preconditioner
        else
            _itsolve_method accelerator
        fi
        ;;
    x0) choices="zero random" files=true ;;
    plot) choices=term files=true ;;
    ?*)
        [[ $form == *"|"* ]] && choices=${form//|/ }
        [[ $form == FILE ]] && files=true
        ;;
    *)
        if [[ $word == -* ]]; then
            choices=$("$program" list -q options 2>/dev/null)
        elif [[ ${words[1]} == generate && ${#words[@]} -gt 2 ]]; then
            _itsolve_method problem
        elif [[ ${words[1]} == list && ${#words[@]} -gt 2 ]]; then
            choices="accelerators preconditioners orders scales problems options"
            choices+=" $("$program" list -q 2>/dev/null)"
        else
            [[ ${#words[@]} -eq 2 ]] && choices="info spectrum generate list"
            files=true
        fi
        ;;
    esac

    # Readline replaces only what follows the last colon or equals sign: $2.
    local kept=$((${#word} - ${#2}))
    COMPREPLY=()
    for choice in $choices; do
        choice=$done_part$choice
        [[ $choice == "$word"* ]] && COMPREPLY+=("${choice:kept}")
    done
    if $files; then
        compopt -o filenames 2>/dev/null
        mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen -f -- "$2")
    fi
    return 0
}

complete -F _itsolve itsolve
