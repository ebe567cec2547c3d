# An experiment: every method on every language, ending in one table, $(OUT)/scores.tsv.
#
#     make -j4                                  on the sample files
#     make -j4 DATA=corpora LANGS='da el pt'    on your own, named as the rules below name them
#     make -j4 METHODS='hbal crf' SEED=1 OUT=seed1
#
# weaktag's outputs appear whole or not at all, so an interrupted run can simply be started again.

HERE := $(dir $(lastword $(MAKEFILE_LIST)))

WEAKTAG = weaktag --quiet
DATA = $(HERE)../../data_samples
OUT = out
LANGS = es
METHODS = hbal crf hmm shmm-me
SEED = 0

# The inputs of language $(1). A language without an English side of its own shares $(DATA)/bitext.en.
TREEBANK = $(DATA)/en-train.conllu
english = $(firstword $(wildcard $(DATA)/bitext.$(1).en) $(DATA)/bitext.en)
translation = $(DATA)/bitext.$(1)
word_list = $(DATA)/wordlist.$(1).tsv
gold = $(DATA)/$(1)-dev.conllu

# These learn from projected tags. The others learn from the dictionary and raw text.
PROJECTING = auto hbal crf

ROWS = $(foreach lang,$(LANGS),$(foreach method,$(METHODS),$(OUT)/$(lang)/$(method).tsv))

.PHONY: all FORCE
.DELETE_ON_ERROR:
.SECONDARY:

all: $(OUT)/scores.tsv
	@cat $<

# Always written, since LANGS or METHODS may have changed.
$(OUT)/scores.tsv: $(ROWS) FORCE
	@{ printf 'language\tmethod\taccuracy\n'; cat $(ROWS); } > $@

$(OUT) $(addprefix $(OUT)/,$(LANGS)):
	mkdir -p $@

$(OUT)/en.wtag: $(TREEBANK) | $(OUT)
	$(WEAKTAG) train $< --method perceptron --lang en --seed $(SEED) -o $@

define LANGUAGE
$(OUT)/$(1)/dict.tsv: $(call word_list,$(1)) | $(OUT)/$(1)
	$$(WEAKTAG) build-dict $$< --lang $(1) -o $$@

$(OUT)/$(1)/projected.conllu: $(call english,$(1)) $(call translation,$(1)) $(OUT)/en.wtag $(OUT)/$(1)/dict.tsv
	$$(WEAKTAG) project --source $$< --target $(call translation,$(1)) --source-model $(OUT)/en.wtag \
	    --dict $(OUT)/$(1)/dict.tsv --lang $(1) --seed $(SEED) -o $$@

$(PROJECTING:%=$(OUT)/$(1)/%.wtag): $(OUT)/$(1)/%.wtag: $(OUT)/$(1)/projected.conllu $(OUT)/$(1)/dict.tsv
	$$(WEAKTAG) train $$< --method $$* --dict $(OUT)/$(1)/dict.tsv --lang $(1) --seed $(SEED) -o $$@

$(OUT)/$(1)/%.wtag: $(call translation,$(1)) $(OUT)/$(1)/dict.tsv
	$$(WEAKTAG) train --raw $$< --method $$* --dict $(OUT)/$(1)/dict.tsv --lang $(1) --seed $(SEED) -o $$@

$(METHODS:%=$(OUT)/$(1)/%.tsv): $(OUT)/$(1)/%.tsv: $(OUT)/$(1)/%.wtag $(call gold,$(1))
	score=$$$$($$(WEAKTAG) eval $(call gold,$(1)) -m $$< --report $$(@:.tsv=.html) --score-only) && \
	    printf '%s\t%s\t%s\n' $(1) $$* "$$$$score" > $$@
endef

$(foreach lang,$(LANGS),$(eval $(call LANGUAGE,$(lang))))
