use domain::Translated;
use search::Document;

use crate::{Library, english, text};

/// Each word of a family finds each other, and none of another family. The search does not end with it, so it is no beginning.
fn assert_families(families: &[&str], document: impl Fn(&str) -> Document) {
    for place in 0..families.iter().map(|family| family.split(' ').count()).max().unwrap() {
        let written = families.iter().map(|family| family.split(' ').cycle().nth(place).unwrap());
        let library = Library::holding(written.map(&document));
        for (index, family) in families.iter().enumerate() {
            for word in family.split(' ') {
                let ranking = library.ranking(&format!("{word}."));
                let places: Vec<usize> = ranking.hits.iter().map(|hit| hit.place as usize).collect();
                assert_eq!(
                    (places, ranking.corrected),
                    (vec![index], None),
                    "{word}, among each family's word {place}"
                );
            }
        }
    }
}

#[test]
fn english_forms_find_each_other() {
    let families = [
        "translate translates translating translation translator",
        "study studies studying studied",
        "plan plans planning planned planner",
        "write writes writing writer writers",
        "teach teaching teacher",
        "use uses using used",
        "summary summaries summarize summarizing",
        "debug debugging debugger",
        "analyze analyse analysis analyst",
        "story stories",
        "store stored",
        "career careers",
        "care caring",
    ];
    assert_families(&families, |word| english("x", word));
}

#[test]
fn polish_forms_find_each_other_with_accents_or_without() {
    let families = [
        "przegląd przeglądu przeglądem przeglądy przeglądów przeglądzie przegladach",
        "błąd błędu błędy błędów błędami bledzie",
        "umowa umowy umowę umowie umów umowach",
        "raport raportu raporcie raportów",
        "test testy testów testować testowanie testuj testowania",
        "tłumacz tłumaczenie tłumaczeń tłumaczyć tlumaczenia",
        "książka książki książce książek",
        "spotkanie spotkania spotkań spotkaniach",
        "wiadomość wiadomości wiadomościami",
        "klient klienta klienci klientów",
        "dobry dobra dobrego dobrych dobrym",
        "faktura fakturze faktur",
        "wyjaśnij wyjaśnić wyjaśnienie",
        "optymalizacja optymalizacji optymalizuj optymalizować",
    ];
    let translated = |word: &str| Document {
        texts: Translated { en: text("x", "y"), pl: Some(text("z", word)) },
        ..english("", "")
    };
    assert_families(&families, translated);
}

#[test]
fn polish_endings_hold_for_polish_text_wherever_it_was_entered_and_for_no_other() {
    let library = Library::of(&[("Polish", "Sprawdź tę umowę"), ("English", "the date of a care plan")]);
    library.assert_finds(&[("umowami.", &["Polish"]), ("car.", &[]), ("datami.", &[])]);
}
