use std::path::PathBuf;
pub struct Launch {
    pub paths: Vec<PathBuf>,
    pub together: bool,
    pub stage: Option<crate::scene::Stage>,
    pub size: Option<[u32; 2]>,
    pub open: std::sync::Arc<dyn Fn(&[PathBuf], &crate::load::Progress) -> Result<crate::Loaded, String> + Send + Sync>,
}
#[derive(Debug, thiserror::Error)]
pub enum ViewerError {
    #[error("{0}")]
    Render(crate::RenderError),
    #[error("x")]
    X,
}
pub fn run(_: Launch) -> Result<(), ViewerError> {
    Ok(())
}
