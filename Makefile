# Tools are pinned in internal/tools/go.mod and built on first use.
tool = $(shell go -C internal/tools tool -n $(1))
PUBLIC := . ./ontap ./ontap/ontaptest ./evs ./evs/evstest ./jobs ./paging ./snaptest

.PHONY: generate
generate:
	internal/generate/run $(call tool,oapi-codegen)
