;;; cse-mode.el --- CSE files, checked by `csev lsp' through Eglot  -*- lexical-binding: t -*-

(require 'eglot)

(define-derived-mode cse-mode prog-mode "CSE"
  "Major mode for the programs that csev analyses."
  (modify-syntax-entry ?/ ". 124b")
  (modify-syntax-entry ?* ". 23")
  (modify-syntax-entry ?\n "> b")
  (setq-local comment-start "// ")
  (setq-local font-lock-defaults '((("#[A-Za-z_][A-Za-z0-9_]*" . font-lock-variable-name-face)))))

(add-to-list 'auto-mode-alist '("\\.cse\\'" . cse-mode))
(add-to-list 'eglot-server-programs '(cse-mode "csev" "lsp"))
(add-hook 'cse-mode-hook #'eglot-ensure)

(provide 'cse-mode)
