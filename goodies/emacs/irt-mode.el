;;; irt-mode.el --- Major mode for irt's .irt files -*- lexical-binding: t; -*-

;; Version: 1.0.0
;; Package-Requires: ((emacs "27.1"))
;; SPDX-License-Identifier: MIT

;;; Commentary:

;; Adds TypeScript's keywords, irt's directives and the YAML in `_yaml_eql' to the
;; built-in `js-mode', so it needs no other package and no tree-sitter grammar.

;;; Code:

(require 'js)

(defun irt--names (&rest names)
  "Return a regexp whose first group is one of NAMES, and not a property."
  (concat "\\(?:^\\|[^.]\\)" (regexp-opt names 'symbols)))

(defun irt--search-yaml (regexp limit)
  "Move past the next match for REGEXP before LIMIT that is inside `_yaml_eql'."
  (let (found)
    (while (and (not found) (re-search-forward regexp limit t))
      (save-excursion
        (save-match-data
          (let ((state (syntax-ppss (match-beginning 1))))
            (when (eq (nth 3 state) ?`)
              (goto-char (nth 8 state))
              (skip-chars-backward " \t\n")
              (setq found (looking-back "_yaml_eql(" (line-beginning-position))))))))
    found))

(defun irt--search-yaml-key (limit)
  "Move past the next YAML key before LIMIT."
  (irt--search-yaml "\\(?:^\\|`\\) *\\(?:- +\\)*\\([[:alnum:]_][^:`\n]*\\):\\(?: \\|$\\)" limit))

(defun irt--search-yaml-tag (limit)
  "Move past the next YAML tag, anchor or alias before LIMIT."
  (irt--search-yaml "\\(?:^\\|[ `]\\)\\([!&*][^ `\n]+\\)" limit))

(defconst irt--font-lock-keywords
  `((,(irt--names "desc" "skip" "_eql" "_yaml_eql" "_throws" "irt" "insert_file" "eval_file"
                  "irt_at_exit" "freeze_time" "seed_random" "fake_timers"
                  "advance_time" "record_http")
     1 font-lock-preprocessor-face)
    (,(irt--names "_any" "_match" "_near" "_ordered" "_partial"
                   "stub" "spy" "stub_module" "run_program"
                   "capture" "silence" "collect" "try_each" "own_methods" "method_location"
                  "method_info" "binding" "_error" "__" "_")
     1 font-lock-builtin-face)
    (,(irt--names "declare" "keyof" "namespace" "readonly" "satisfies" "type" "using")
     1 font-lock-keyword-face)
    (,(irt--names "any" "bigint" "never" "number" "object" "string" "symbol" "unknown")
     1 font-lock-type-face)
    (irt--search-yaml-key 1 font-lock-variable-name-face t)
    (irt--search-yaml-tag 1 font-lock-type-face t))
  "What `irt-mode' highlights beyond JavaScript.")

;;;###autoload
(define-derived-mode irt-mode js-mode "irt"
  "Major mode for irt's recorded TypeScript tests."
  (setq-local js-indent-level 2)
  (font-lock-add-keywords nil irt--font-lock-keywords))

;;;###autoload
(add-to-list 'auto-mode-alist '("\\.[iI][rR][tT]\\'" . irt-mode))

(provide 'irt-mode)

;;; irt-mode.el ends here
