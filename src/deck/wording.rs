//! Phrases that error messages share.

/// The candidate that `word` is most likely a misspelling of, if any is close.
pub fn nearest<'a, S>(word: &str, candidates: impl IntoIterator<Item = &'a S>) -> Option<&'a str>
where
    S: AsRef<str> + ?Sized + 'a,
{
    let word = excerpt(word).to_lowercase();
    let distance = |candidate: &str| {
        let candidate = excerpt(candidate).to_lowercase();
        let edits = strsim::osa_distance(&word, &candidate);
        let (shorter, longer) = (word.len().min(candidate.len()), word.len().max(candidate.len()));
        let abbreviated = shorter >= 3 && (candidate.contains(&word) || word.contains(&candidate));
        (3 * edits <= longer || abbreviated).then_some(edits)
    };
    let close = candidates.into_iter().filter_map(|name| Some((distance(name.as_ref())?, name.as_ref())));
    close.min_by_key(|&(edits, _)| edits).map(|(_, name)| name)
}

/// Offers the nearest of `names` in place of `word`, or else all of them.
pub fn suggest(word: &str, names: &[&str]) -> String {
    match nearest(word, names) {
        Some(name) => format!("did you mean `{name}`?"),
        None => format!("expected {}", alternatives(names)),
    }
}

/// Such as "`a`, `b` or `c`".
pub fn alternatives(names: &[&str]) -> String {
    const MOST_NAMES: usize = 30;
    let mut quoted: Vec<_> =
        names.iter().take(MOST_NAMES).map(|name| format!("`{}`", excerpt(name))).collect();
    if names.len() > MOST_NAMES {
        quoted.push(format!("{} others", names.len() - MOST_NAMES));
    }
    match quoted.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} or {last}", others.join(", ")),
        _ => quoted.concat(),
    }
}

/// The start of a user's text, short enough for one line of a message.
pub fn excerpt(text: &str) -> String {
    let mut letters = text.chars().map(|letter| if letter.is_control() { ' ' } else { letter });
    let start: String = letters.by_ref().take(72).collect();
    if letters.next().is_some() { start + "..." } else { start }
}

pub const DECIMAL_COMMA: &str = "write a decimal point in place of the decimal comma, as in 1.5";
pub const FORTRAN_EXPONENT: &str = "write e in place of Fortran's exponent d, as in 1.0e-6";

/// What to type in place of a character that word processors put in.
pub fn typographic(letter: char) -> Option<&'static str> {
    match letter {
        '“' | '”' | '„' | '‘' | '’' | '‚' | '«' | '»' => {
            Some("write straight quotes (\") in place of curly quotes")
        }
        '−' | '–' | '—' => Some("write a plain minus (-) in place of the typographic dash"),
        '\u{a0}' | '\u{202f}' => Some("write a plain space in place of the non-breaking space"),
        '\u{200b}' | '\u{feff}' => Some("remove the invisible zero-width character"),
        _ => None,
    }
}
