#!/bin/sh
# Make a Spanish tagger from the sample files, stage by stage, with the `weaktag` that is on the PATH.
#
#     sh examples/demo.sh data_samples demo
set -eu

if [ $# -ne 2 ]; then
    echo "usage: $0 SAMPLES_FOLDER WORK_FOLDER" >&2
    exit 2
fi
mkdir -p "$2"
cp "$1"/*.conllu "$1"/*.tsv "$1"/bitext.* "$1"/input.txt "$2"
cd "$2"

step() {
    printf '\n== %s\n' "$1"
}

run() {
    printf '$ weaktag %s\n' "$*"
    weaktag "$@"
}

step "An English tagger, from a treebank"
run train en-train.conllu --method perceptron --lang en -o en.wtag

step "A Spanish dictionary, from a word list"
run build-dict wordlist.es.tsv --lang es -o es.dict

step "English tags, carried across the translations"
run align --source bitext.en --target bitext.es --source-model en.wtag --dict es.dict --lang es -o links.txt
run project --source bitext.en --target bitext.es --source-model en.wtag --alignments links.txt \
    --dict es.dict --override override.es.tsv --lang es -o projected.conllu

step "A Spanish tagger, from those tags"
run train projected.conllu --method hbal --dict es.dict --lang es -o hbal.wtag

step "All of that in one command, with the best method for the data"
run bootstrap --lang es --dict wordlist.es.tsv --source bitext.en --target bitext.es --source-model en.wtag \
    --override override.es.tsv -o model.wtag
run info model.wtag

step "Lemmas and features too, from inflection tables"
run bootstrap --lang es --dict wordlist.es.tsv --dict inflections.es.tsv --lemmas --feats \
    --source bitext.en --target bitext.es --source-model en.wtag --override override.es.tsv -o lemmas.wtag
printf 'Los niños fueron a las escuelas nuevas.\n' > sentence.txt
run tag sentence.txt -m lemmas.wtag --output-format vertical --fields lemma,feats

step "The words that a speaker should check next"
run suggest bitext.es -m model.wtag --words 20 --override override.es.tsv -o words.tsv

step "Without translations: taggers from the dictionary and raw text alone, and their combination"
run embed bitext.es --lang es -o es.vec
run train --method ecoc --dict es.dict --raw bitext.es --vectors es.vec --lang es -o ecoc.wtag
run train --method shmm --dict es.dict --raw bitext.es --lang es -o shmm.wtag
run combine bitext.es -m ecoc.wtag -m shmm.wtag --final model.wtag -o combined.conllu

step "Help with unknown words, from their other contexts"
run index bitext.es --lang es -o es.idx
run tag input.txt -m model.wtag --contexts es.idx --output-format conllu -o input.conllu

step "The score on 60 held-out sentences"
run eval es-dev.conllu -m model.wtag --report report.html --score-only
echo "The samples are model-written and model-labelled, so this score is not a measure of accuracy."

step "Tagged text"
run tag input.txt -m model.wtag
echo
