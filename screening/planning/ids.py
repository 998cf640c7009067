from screening.ids import condition, plain_id, plain_subject

__all__ = ["condition", "plain_id", "plain_subject"]
