//! Words that say little about what is wanted. They are without accents, as all words are here.

use std::{collections::HashSet, sync::LazyLock};

const ENGLISH: &str = "a about after all also am an and any are as at be because been before being between both but by \
    can could d did do does doing each for from had has have having he her here him his how i if in into is it its just \
    ll m may me might more most much must my no nor not of on onto or other our re s shall she should so some such t \
    than that the their them then there these they this those through to too us ve very was we were what when where \
    whether which while who whom whose why will with would you your \
    aren couldn didn doesn don haven isn shouldn wasn wouldn";

const POLISH: &str = "aby albo bo byc co cos czy dla gdy i ich jak jaka jaki jakie jako jego jej jest juz ktora ktore \
    ktory lub mi mnie moich moj moja moje mojego mojej moim na nad nam nie o od oraz po przez przy sa sie sobie ta tak \
    te tego tej tym u w z za ze zeby";

const FILLERS: &str = "able anybody anyone anything get give hello help hey hi kindly know let like looking need \
    please possible provide really somebody someone something tell thank thanks trying want wanted wish \
    chce chcialabym chcialbym ktos mozesz pomoc pomocy pomoz potrzebuje prosze szukam";

/// A word of grammar, such as `the`.
pub fn is_small(word: &str) -> bool {
    static SMALL: LazyLock<HashSet<&str>> = LazyLock::new(|| ENGLISH.split(' ').chain(POLISH.split(' ')).collect());
    SMALL.contains(word)
}

/// A word of asking, such as `please`.
pub fn is_filler(word: &str) -> bool {
    FILLERS.split(' ').any(|filler| filler == word)
}
