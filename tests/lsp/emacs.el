;; Follows the documented set-up, and acts as a user would.

(require 'tuareg)
(setq lsp-auto-guess-root t
      lsp-enabled-clients '(iterproof)
      lsp-enable-snippet nil
      create-lockfiles nil)
(add-hook 'project-find-functions (lambda (folder) (cons 'transient folder)))

(defun shown ()
  (mapconcat (lambda (overlay) (string-trim (overlay-get overlay 'after-string)))
             (seq-filter (lambda (overlay) (overlay-get overlay 'iterproof))
                         (overlays-in (point-min) (point-max)))
             ", "))

(defun await (status)
  (let ((deadline (+ (float-time) 120)))
    (while (not (equal (shown) status))
      (when (> (float-time) deadline)
        (error "%s never came: %s" status (shown)))
      (accept-process-output nil 0.01))))

(find-file "a.ml")
(tuareg-mode)
(lsp)
(await "refuted")
(unless (string-match-p "returns -1" (format "%S" (lsp-diagnostics t)))
  (error "There is no counterexample"))
(search-forward "- 1")
(replace-match "+ 1")
(await "proved")
(message "refuted, then proved")
