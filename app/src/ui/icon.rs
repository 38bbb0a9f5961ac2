use leptos::prelude::*;

macro_rules! symbols {
    ($($name:ident $word:literal $lucide:ident),+ $(,)?) => {
        words! { pub enum Symbol { $($name = $word),+ } }

        fn drawing(symbol: Symbol) -> icondata_core::Icon {
            match symbol { $(Symbol::$name => icondata_lu::$lucide),+ }
        }
    };
}

symbols! {
    Add "add" LuPlus,
    Alert "alert" LuCircleAlert,
    Archive "archive" LuArchive,
    Check "check" LuCircleCheck,
    Close "close" LuX,
    Copy "copy" LuCopy,
    Delete "delete" LuTrash2,
    Down "down" LuArrowDown,
    Download "download" LuDownload,
    Edit "edit" LuPencil,
    Empty "empty" LuInbox,
    Expand "expand" LuChevronDown,
    Info "info" LuInfo,
    Library "library" LuLibraryBig,
    Link "link" LuLink,
    Lock "lock" LuLock,
    Chart "chart" LuChartColumn,
    Folder "folder" LuFolderPlus,
    History "history" LuHistory,
    Play "play" LuPlay,
    Star "star" LuStar,
    Tag "tag" LuTag,
    Trial "trial" LuSplit,
    Mail "mail" LuMail,
    Remove "remove" LuUserMinus,
    Ticket "ticket" LuTicket,
    Menu "menu" LuMenu,
    NoResults "no-results" LuSearchX,
    Restore "restore" LuArchiveRestore,
    Search "search" LuSearch,
    Up "up" LuArrowUp,
}

pub fn icon(symbol: Symbol) -> AnyView {
    view! { <svg class="icon" viewBox="0 0 24 24" aria-hidden="true" inner_html=drawing(symbol).data></svg> }.into_any()
}
