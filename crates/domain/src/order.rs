use crate::words;

words! {
    pub enum Sort {
        Position = "position",
        Title = "title",
        Updated = "updated",
        Popular = "popular",
        Collection = "collection",
        Status = "status",
    }
}

words! {
    pub enum Direction {
        Up = "up",
        Down = "down",
    }
}
